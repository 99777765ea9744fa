"""The loop that both trainers run, in one process or in several under torchrun."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, distributed, nn

from ghostplay import GhostplayError, TrainingReport
from ghostplay_ccm.devices import device_named
from ghostplay_ccm.network.model import Model, Oracle
from ghostplay_ccm.storage import load_tensors, save_tensors, save_weights
from ghostplay_ccm.training.schedule import Schedule

WEIGHTS_NAME, _CHECKPOINT_NAME = "weights.safetensors", "checkpoint.safetensors"

_LARGEST_GRADIENT = 1.0


class Objective(nn.Module):
    """A network with its data. Calling it with a generator of randomness draws a batch, and gives "loss" and more."""

    network: Model | Oracle

    def test(self) -> Mapping[str, float]:
        """Figures on data that training leaves alone."""
        raise NotImplementedError

    @property
    def device(self) -> torch.device:
        return next(self.parameters()).device


def optimise(make: Callable[[], Objective], schedule: Schedule, folder: Path) -> Iterator[TrainingReport]:
    """A step's luck comes from the seed, the step and the process alone, so a resumed run goes on exactly."""
    device = device_named(schedule.device, int(os.environ.get("LOCAL_RANK", 0)))
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(schedule.seed)
        objective = make().to(device)
    optimisers, sums = schedule.optimisers(objective), defaultdict[str, list[Tensor]](list)
    first = _resume(folder / _CHECKPOINT_NAME, objective, optimisers)
    with _shared_out(objective, device) as (shared, rank):
        for step in range(first, schedule.steps):
            with torch.autocast(device.type, torch.bfloat16, enabled=schedule.bfloat16):
                figures = shared(np.random.default_rng([schedule.seed, step, rank]))
            _descend(figures["loss"], objective, optimisers, schedule.rate_at(step))
            for name, value in figures.items():
                sums[name].append(value.detach())
            if (step + 1) % schedule.report_every and step + 1 < schedule.steps:
                continue
            means = {name: torch.stack(sums.pop(name)).mean().item() for name in figures}
            if not all(weights.isfinite().all() for weights in objective.parameters()):
                raise GhostplayError(f"{folder}: training diverged by step {step + 1}; lower the learning_rate")
            if rank == 0:
                save_weights(folder / WEIGHTS_NAME, objective.network, steps=step + 1)
                yield TrainingReport(step=step + 1, steps=schedule.steps, figures={**means, **objective.test()})
                # Last, so that a kill can repeat a report but never lose one.
                _save(folder / _CHECKPOINT_NAME, objective, optimisers, step + 1)


def _descend(loss: Tensor, objective: nn.Module, optimisers: list[torch.optim.Optimizer], rate: float) -> None:
    objective.zero_grad()
    torch.autograd.backward(loss)
    nn.utils.clip_grad_norm_(objective.parameters(), _LARGEST_GRADIENT, foreach=loss.device.type != "mps")
    for optimiser in optimisers:
        optimiser.param_groups[0]["lr"] = rate
        optimiser.step()


@contextmanager
def _shared_out(objective: nn.Module, device: torch.device) -> Iterator[tuple[nn.Module, int]]:
    if int(os.environ.get("WORLD_SIZE", 1)) == 1:
        yield objective, 0
        return
    if device.type == "cuda":
        torch.cuda.set_device(device)
    distributed.init_process_group("nccl" if device.type == "cuda" and distributed.is_nccl_available() else "gloo")
    try:
        yield nn.parallel.DistributedDataParallel(objective), distributed.get_rank()
        distributed.barrier()
    finally:
        distributed.destroy_process_group()


def _save(path: Path, objective: nn.Module, optimisers: list[torch.optim.Optimizer], step: int) -> None:
    tensors = objective.state_dict()
    for number, optimiser in enumerate(optimisers):
        for index, state in optimiser.state_dict()["state"].items():
            tensors |= {f"optimiser/{number}/{index}/{name}": value for name, value in state.items()}
    save_tensors(path, tensors, "a checkpoint", step=step)


def _resume(path: Path, objective: nn.Module, optimisers: list[torch.optim.Optimizer]) -> int:
    """The number of steps that are done."""
    if not path.exists():
        return 0
    tensors, facts = load_tensors(path, "a checkpoint")
    states = [defaultdict[int, dict[str, Tensor]](dict) for _ in optimisers]
    for key in [key for key in tensors if key.startswith("optimiser/")]:
        _, number, index, name = key.split("/")
        states[int(number)][int(index)][name] = tensors.pop(key)
    try:
        objective.load_state_dict(tensors)
    except RuntimeError as error:
        raise GhostplayError(f"{path}: does not fit this config's design and dataset") from error
    for optimiser, state in zip(optimisers, states, strict=True):
        optimiser.load_state_dict({**optimiser.state_dict(), "state": state})
    return int(facts["step"])
