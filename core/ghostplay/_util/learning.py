"""PyTorch devices, checkpoints and a resumable training loop. Importing this module imports torch."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import torch
from torch import distributed

from ghostplay._util.arrays import Table
from ghostplay._util.errors import ConfigError, FileError
from ghostplay._util.weights import load_weights, save_weights

_CHECKPOINT_NAME = "checkpoint.safetensors"
_CHECKPOINT_KIND = "a checkpoint"
_OPTIMISER_PREFIX = "optimiser/"  # a full key is optimiser/OPTIMISER_INDEX/PARAMETER_INDEX/NAME


def device_named(name: str, index: int = 0) -> torch.device:
    """Return a PyTorch device, after checking that it works.

    Args:
        name: A name such as "cpu" or "cuda:1". "auto" is an accelerator if there is one, and otherwise the CPU.
        index: Which device of that type to use, unless `name` says.

    Raises:
        ConfigError: The device cannot be used.
    """
    if name == "auto":
        name = str(torch.accelerator.current_accelerator(check_available=True) or "cpu")
    try:
        device = torch.device(name)
        if device.index is None:
            device = torch.device(name, index)
        return torch.empty(0, device=device).device
    except (AssertionError, ImportError, RuntimeError) as error:
        raise ConfigError(f"device {name!r} cannot be used here: {str(error).splitlines()[0][:120]}") from error


@contextmanager
def on_one_thread() -> Iterator[None]:
    """Return a context manager in which PyTorch runs on one thread, in inference mode.

    It is for small network calls, such as one that generates a second of motion, which gain nothing from more threads.
    """
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.inference_mode():
            yield
    finally:
        torch.set_num_threads(threads)


def arrays_of(tensors: Mapping[str, torch.Tensor]) -> dict[str, Table]:
    """Convert tensors on any device to NumPy arrays, for saving."""
    return {name: tensor.detach().cpu().numpy() for name, tensor in tensors.items()}


def save_checkpoint(
    folder: Path, network: torch.nn.Module, optimisers: Sequence[torch.optim.Optimizer], step: int
) -> None:
    """Save a network and its optimisers, so that `resume` can continue training.

    Args:
        folder: Where to write checkpoint.safetensors.
        network: The network in training.
        optimisers: Its optimisers, in the order in which `resume` will get them.
        step: The number of steps that are done.
    """
    tensors = network.state_dict()
    for optimiser_index, optimiser in enumerate(optimisers):
        for parameter_index, state in optimiser.state_dict()["state"].items():
            prefix = f"{_OPTIMISER_PREFIX}{optimiser_index}/{parameter_index}"
            tensors |= {f"{prefix}/{name}": value for name, value in state.items()}
    save_weights(folder / _CHECKPOINT_NAME, arrays_of(tensors), _CHECKPOINT_KIND, step=step)


def resume(folder: Path, network: torch.nn.Module, optimisers: Sequence[torch.optim.Optimizer]) -> int:
    """Load a folder's checkpoint, if it has one, into a network and its optimisers.

    Returns:
        The number of steps that are done, which is 0 without a checkpoint.

    Raises:
        FileError: The checkpoint is damaged, or does not fit the network.
    """
    path = folder / _CHECKPOINT_NAME
    if not path.exists():
        return 0
    arrays, metadata = load_weights(path, _CHECKPOINT_KIND)
    tensors = {name: torch.tensor(array) for name, array in arrays.items()}
    states = [defaultdict[int, dict[str, torch.Tensor]](dict) for _ in optimisers]
    for key in [key for key in tensors if key.startswith(_OPTIMISER_PREFIX)]:
        _, optimiser_index, parameter_index, name = key.split("/")
        states[int(optimiser_index)][int(parameter_index)][name] = tensors.pop(key)
    try:
        network.load_state_dict(tensors)
    except RuntimeError as error:
        raise FileError(f"{path}: does not fit this config's design and data") from error
    for optimiser, state in zip(optimisers, states, strict=True):
        optimiser.load_state_dict({**optimiser.state_dict(), "state": state})
    return int(metadata["step"])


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
    """Train a network by gradient descent, with checkpoints.

    Args:
        folder: Where to resume from and save checkpoints, or None for neither. A checkpoint is saved after the caller
            has handled each report, so a killed run may repeat a report but never loses one. In distributed training
            only rank 0 saves.
        network: The network to train.
        optimisers: Each is stepped once in every step.
        loss: Computes the loss for a step, counted from 1. To resume exactly, seed each batch from its step.
        steps: The total number of steps, including any that the checkpoint has done.
        report_every: The number of steps between reports. The last step is reported too.
        lr_factor: Returns a step's learning rate, as a multiple of the rate that each optimiser was created with.
        max_grad_norm: Gradients are clipped to this norm.

    Yields:
        Each report: the step, and the mean loss since the previous report.
    """
    is_distributed = distributed.is_available() and distributed.is_initialized()
    is_rank_zero = not is_distributed or distributed.get_rank() == 0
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
    """Return a random generator that depends only on the seed and the training step, and seed PyTorch from it."""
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
    """Run `train_loop` with a cosine learning-rate schedule and reproducible batches.

    Args:
        folder: Where to resume from and save checkpoints.
        network: The network to train.
        optimiser: One optimiser or several. Each one's learning rate is the peak of its schedule.
        loss: Computes a step's loss, given that step's random generator from `seed_step`.
        steps: The total number of steps.
        report_every: The number of steps between reports.
        seed: The random seed of the run.
        warm_up: The fraction of the steps over which the learning rate rises. It then falls to nearly 0.
        max_grad_norm: Gradients are clipped to this norm.

    Returns:
        An iterator that trains as it is consumed, and yields (step, mean loss since the previous report).
    """

    def cosine(step: int) -> float:
        progress = (step - 0.5) / steps
        phase = progress / warm_up if progress < warm_up else (1 - progress) / (1 - warm_up)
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
