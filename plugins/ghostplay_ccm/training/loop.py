"""The training loop of the motion-generating network (`Model`) and of the classifier of players (`Oracle`).

It runs in one process, or in several under torchrun.
"""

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
from ghostplay_ccm.training.settings import TrainingSettings

WEIGHTS_NAME = "weights.safetensors"


class Objective(nn.Module):
    """A network together with its data and its loss.

    A subclass's `forward` takes an `rng`, samples a batch, and returns metrics by name, including "loss".
    """

    network: Model | Oracle

    def evaluate(self) -> Mapping[str, float]:
        """Return metrics on held-out data."""
        raise NotImplementedError

    def collect_metadata(self, folder: Path) -> Mapping[str, Any]:
        """Return metadata to save with the weights. `folder` may hold the weights of a run that is being resumed."""
        return {}

    @property
    def device(self) -> torch.device:
        """The device that the network is on."""
        return next(self.parameters()).device


def train_objective(
    create_objective: Callable[[], Objective], settings: TrainingSettings, folder: Path
) -> Iterator[TrainingReport]:
    """Train a network, and yield its mean metrics every `report_every` steps, after saving its weights in `folder`.

    A batch depends only on the seed, the step and the process's rank, so a run resumes exactly from a checkpoint in
    `folder`. With several processes, only rank 0 saves the weights and yields reports.

    Raises:
        ConfigError: Training has diverged.
    """
    device = device_named(settings.device, int(os.environ.get("LOCAL_RANK", 0)))
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(settings.seed)
        objective = create_objective().to(device)
    metadata = objective.collect_metadata(folder)
    metrics_since_report = defaultdict[str, list[Tensor]](list)
    with _data_parallel(objective, device) as (wrapped_objective, rank):

        def compute_loss(step: int) -> Tensor:
            """Return the loss on this step's batch, and keep its metrics for the next report."""
            rng = np.random.default_rng([settings.seed, step - 1, rank])
            with torch.autocast(device.type, torch.bfloat16, enabled=settings.bfloat16):
                metrics: dict[str, Tensor] = wrapped_objective(rng)
            for name, value in metrics.items():
                metrics_since_report[name].append(value.detach())
            return metrics["loss"]

        for step, _ in train_loop(
            folder,
            objective,
            settings.create_optimisers(objective),
            compute_loss,
            steps=settings.steps,
            report_every=settings.report_every,
            lr_factor=settings.lr_factor,
            max_grad_norm=1.0,
        ):
            means = {name: torch.stack(values).mean().item() for name, values in metrics_since_report.items()}
            metrics_since_report.clear()
            if not all(parameter.isfinite().all() for parameter in objective.parameters()):
                raise ConfigError(f"{folder}: training diverged by step {step}; lower the learning_rate")
            if rank == 0:
                save_network(folder / WEIGHTS_NAME, objective.network, steps=step, **metadata)
                yield TrainingReport(step=step, steps=settings.steps, figures={**means, **objective.evaluate()})


@contextmanager
def _data_parallel(objective: nn.Module, device: torch.device) -> Iterator[tuple[nn.Module, int]]:
    """Yield the objective, wrapped in DistributedDataParallel if there are several processes, and this one's rank."""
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
