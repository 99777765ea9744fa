"""What the trainers share."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import torch
from attrs import field, frozen, validators

from ghostplay import within
from ghostplay.learning import Muon, descend

_NARROWEST_FOR_MUON = 40


@frozen(kw_only=True)
class Descent:
    """The defaults are those of the paper's animation model."""

    steps: int = within(2_500_000, 0, 1e12)
    batch: int = within(32, 1, 1e6)
    optimiser: str = field(default="adam", validator=validators.in_(("adam", "muon")))
    learning_rate: float = within(1e-4, 0, 1)
    weight_decay: float = within(0.0, 0, 1)
    warm_up: float = within(0.004, 0, 0.9)  # a share of the steps
    report_every: int = within(1000, 1, 1e12)  # steps; each report follows a checkpoint
    seed: int = within(0, 0, 2**32)

    def run(
        self, folder: Path, network: torch.nn.Module, loss: Callable[[np.random.Generator], torch.Tensor]
    ) -> Iterator[tuple[int, float]]:
        def is_muons(one: torch.Tensor) -> bool:
            return self.optimiser == "muon" and one.ndim == 2 and min(one.shape) >= _NARROWEST_FOR_MUON

        rest = [one for one in network.parameters() if not is_muons(one)]
        optimisers: list[torch.optim.Optimizer] = [torch.optim.Adam(rest, self.learning_rate, (0.9, 0.99), fused=True)]
        if matrices := [*filter(is_muons, network.parameters())]:
            optimisers.append(Muon(matrices, self.weight_decay, self.learning_rate))
        schedule = {"steps": self.steps, "report_every": self.report_every, "seed": self.seed}
        return descend(folder, network, optimisers, loss, **schedule, warm_up=self.warm_up, max_grad_norm=1.0)
