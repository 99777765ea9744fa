"""Devices, checkpoints and the training loop. Importing this imports torch."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import torch
from torch import distributed

from ghostplay._util.arrays import Table
from ghostplay._util.errors import GhostplayError
from ghostplay._util.weights import load_weights, save_weights

_CHECKPOINT_NAME, _KIND, _OPTIMISER = "checkpoint.safetensors", "a checkpoint", "optimiser/"


def device_named(name: str, index: int = 0) -> torch.device:
    """Find a PyTorch device by its name, or raise GhostplayError if it cannot be used.

    `auto` is an accelerator if there is one. `index` picks among several, unless the name does.
    """
    if name == "auto":
        name = str(torch.accelerator.current_accelerator(check_available=True) or "cpu")
    try:
        device = torch.device(name)
        return torch.empty(0, device=torch.device(name, index) if device.index is None else device).device
    except (AssertionError, ImportError, RuntimeError) as error:
        raise GhostplayError(f"device {name!r} cannot be used here: {str(error).splitlines()[0][:120]}") from error


@contextmanager
def on_one_thread() -> Iterator[None]:
    """Run PyTorch on one thread and without gradients within. One chunk of motion is too small to share out."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.inference_mode():
            yield
    finally:
        torch.set_num_threads(threads)


def arrays_of(tensors: Mapping[str, torch.Tensor]) -> dict[str, Table]:
    """Convert tensors on any device to the NumPy arrays that `save_weights` takes."""
    return {name: tensor.detach().cpu().numpy() for name, tensor in tensors.items()}


def save_checkpoint(
    folder: Path, network: torch.nn.Module, optimisers: Sequence[torch.optim.Optimizer], step: int
) -> None:
    """Write checkpoint.safetensors into a folder, with all that `resume` needs to go on after this step."""
    tensors = network.state_dict()
    for number, optimiser in enumerate(optimisers):
        for index, state in optimiser.state_dict()["state"].items():
            tensors |= {f"{_OPTIMISER}{number}/{index}/{name}": value for name, value in state.items()}
    save_weights(folder / _CHECKPOINT_NAME, arrays_of(tensors), _KIND, step=step)


def resume(folder: Path, network: torch.nn.Module, optimisers: Sequence[torch.optim.Optimizer]) -> int:
    """Load the folder's checkpoint, if it has one, and return the number of steps that are done.

    Raises:
        GhostplayError: The checkpoint is damaged, or does not fit the network.
    """
    path = folder / _CHECKPOINT_NAME
    if not path.exists():
        return 0
    arrays, facts = load_weights(path, _KIND)
    tensors = {name: torch.tensor(array) for name, array in arrays.items()}
    states = [defaultdict[int, dict[str, torch.Tensor]](dict) for _ in optimisers]
    for key in [key for key in tensors if key.startswith(_OPTIMISER)]:
        _, number, index, name = key.split("/")
        states[int(number)][int(index)][name] = tensors.pop(key)
    try:
        network.load_state_dict(tensors)
    except RuntimeError as error:
        raise GhostplayError(f"{path}: does not fit this config's design and data") from error
    for optimiser, state in zip(optimisers, states, strict=True):
        optimiser.load_state_dict({**optimiser.state_dict(), "state": state})
    return int(facts["step"])


def train_loop(
    folder: Path | None,
    network: torch.nn.Module,
    optimisers: Sequence[torch.optim.Optimizer],
    loss: Callable[[int], torch.Tensor],
    *,
    steps: int,
    report_every: int,
    lr_factor: Callable[[int], float] = lambda step: 1.0,
    max_grad_norm: float | None = None,
) -> Iterator[tuple[int, float]]:
    """Train a network, and yield each report's step with the mean loss since the report before.

    Args:
        folder: Training resumes from its checkpoint. A new one is written once the caller has dealt with a report, so
            that a kill can repeat a report but never lose one. In distributed training only rank 0 writes.
        loss: Computes a step's loss. Steps count from 1. Seed each batch from its step, and a run resumes exactly.
        lr_factor: Gives a step's learning rate, as a multiple of each optimiser's own.
        max_grad_norm: Gradients are clipped to this norm.
    """
    is_rank_zero = not (distributed.is_available() and distributed.is_initialized() and distributed.get_rank())
    steps_done = resume(folder, network, optimisers) if folder else 0
    losses = []
    for step in range(steps_done + 1, steps + 1):
        step_loss = loss(step)
        torch.autograd.backward(step_loss)
        if max_grad_norm is not None:
            torch.nn.utils.clip_grad_norm_(network.parameters(), max_grad_norm)
        for optimiser in optimisers:
            for group in optimiser.param_groups:
                group["lr"] = optimiser.defaults["lr"] * lr_factor(step)
            optimiser.step()
            optimiser.zero_grad()
        losses.append(step_loss.detach())
        if step % report_every == 0 or step == steps:
            yield step, float(np.mean(torch.stack(losses).tolist()))
            losses.clear()
            if folder and is_rank_zero:
                save_checkpoint(folder, network, optimisers, step)


def seed_step(seed: int, step: int) -> np.random.Generator:
    """Make a training step's own random generator, and seed PyTorch from it."""
    rng = np.random.default_rng([seed, step])
    torch.manual_seed(int(rng.integers(2**31)))
    return rng


def descend(
    folder: Path,
    network: torch.nn.Module,
    optimiser: torch.optim.Optimizer | Sequence[torch.optim.Optimizer],
    loss: Callable[[np.random.Generator], torch.Tensor],
    *,
    steps: int,
    report_every: int,
    seed: int,
    warm_up: float = 0.3,
    max_grad_norm: float | None = None,
) -> Iterator[tuple[int, float]]:
    """Run `train_loop` with a cosine schedule, and give `loss` each step's own generator from `seed_step`.

    The learning rate rises over the `warm_up` fraction of the steps, and then falls to nearly 0.
    """

    def cosine(step: int) -> float:
        done = (step - 0.5) / steps
        phase = done / warm_up if done < warm_up else (1 - done) / (1 - warm_up)
        return (1 - math.cos(math.pi * phase)) / 2

    return train_loop(
        folder,
        network,
        optimiser if isinstance(optimiser, Sequence) else [optimiser],
        lambda step: loss(seed_step(seed, step)),
        steps=steps,
        report_every=report_every,
        lr_factor=cosine,
        max_grad_norm=max_grad_norm,
    )
