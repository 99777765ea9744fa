"""Running either trainer, in one process or in several under torchrun."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, distributed, nn

from ghostplay import ConfigError, TrainingReport
from ghostplay.learning import device_named, train_loop
from ghostplay_ccm.network.model import Model, Oracle
from ghostplay_ccm.storage import save_network
from ghostplay_ccm.training.schedule import Schedule

WEIGHTS_NAME = "weights.safetensors"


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
    """Train an objective. A batch depends only on the seed, the step and the rank, so a run resumes exactly."""
    device = device_named(schedule.device, int(os.environ.get("LOCAL_RANK", 0)))
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(schedule.seed)
        objective = make().to(device)
    facts = objective.facts(folder)
    history = defaultdict[str, list[Tensor]](list)  # each figure, since the last report
    with _shared_out(objective, device) as (shared, rank):

        def loss(step: int) -> Tensor:
            with torch.autocast(device.type, torch.bfloat16, enabled=schedule.bfloat16):
                figures: dict[str, Tensor] = shared(np.random.default_rng([schedule.seed, step - 1, rank]))
            for name, value in figures.items():
                history[name].append(value.detach())
            return figures["loss"]

        for step, _ in train_loop(
            folder,
            objective,
            schedule.optimisers(objective),
            loss,
            steps=schedule.steps,
            report_every=schedule.report_every,
            lr_factor=schedule.lr_factor,
            max_grad_norm=1.0,
        ):
            means = {name: torch.stack(values).mean().item() for name, values in history.items()}
            history.clear()
            if not all(weights.isfinite().all() for weights in objective.parameters()):
                raise ConfigError(f"{folder}: training diverged by step {step}; lower the learning_rate")
            if rank == 0:
                save_network(folder / WEIGHTS_NAME, objective.network, steps=step, **facts)
                yield TrainingReport(step=step, steps=schedule.steps, figures={**means, **objective.test()})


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
