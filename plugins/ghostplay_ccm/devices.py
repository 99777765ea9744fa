"""Where tensors are worked on."""

from collections.abc import Iterator
from contextlib import contextmanager

import torch

from ghostplay import GhostplayError


def device_named(name: str, index: int = 0) -> torch.device:
    """`auto` is an accelerator if there is one. `index` picks among several, unless the name does."""
    if name == "auto":
        name = str(torch.accelerator.current_accelerator(check_available=True) or "cpu")
    try:
        device = torch.device(name)
        return torch.empty(0, device=torch.device(name, index) if device.index is None else device).device
    except (AssertionError, ImportError, RuntimeError) as error:
        raise GhostplayError(f"device {name!r} cannot be used here: {str(error).splitlines()[0][:120]}") from error


@contextmanager
def on_one_thread() -> Iterator[None]:
    """One chunk is too small to share out, and the other cores have runs of their own."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.inference_mode():
            yield
    finally:
        torch.set_num_threads(threads)
