"""The loop that both trainers run, in one process or in several under torchrun."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, distributed, nn

from ghostplay import GhostplayError, TrainingReport
from ghostplay.learning import device_named, resume, save_checkpoint
from ghostplay_ccm.network.model import Model, Oracle
from ghostplay_ccm.storage import save_network
from ghostplay_ccm.training.schedule import Schedule

WEIGHTS_NAME = "weights.safetensors"

_LARGEST_GRADIENT = 1.0


class Objective(nn.Module):
    """A network with its data. Calling it with a generator of randomness draws a batch, and gives "loss" and more."""

    network: Model | Oracle

    def test(self) -> Mapping[str, float]:
        """Figures on data that training leaves alone."""
        raise NotImplementedError

    def facts(self, folder: Path) -> Mapping[str, Any]:
        """Return what to store with the weights. The folder may hold those of the run that is being resumed."""
        return {}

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
    first = resume(folder, objective, optimisers)
    facts = objective.facts(folder)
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
                save_network(folder / WEIGHTS_NAME, objective.network, steps=step + 1, **facts)
                yield TrainingReport(step=step + 1, steps=schedule.steps, figures={**means, **objective.test()})
                # Last, so that a kill can repeat a report but never lose one.
                save_checkpoint(folder, objective, optimisers, step + 1)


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
