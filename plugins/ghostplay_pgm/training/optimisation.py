"""The optimiser settings and the training loop of the motion model, the text model and the neural renderer."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import torch
from attrs import field, frozen, validators

from ghostplay import within
from ghostplay.learning import Muon, descend

_MIN_MUON_DIMENSION = 40  # smaller matrices are left to Adam

LossFunction = Callable[[np.random.Generator], torch.Tensor]  # samples a batch, and returns its loss


@frozen(kw_only=True)
class OptimiserConfig:
    """How to train a network. The defaults are those of the animation model of Menapace et al. (2024).

    Attributes:
        steps: The number of gradient steps.
        batch: The batch size.
        optimiser: `adam`, or `muon`, which uses Muon for large matrices and Adam for the rest.
        learning_rate: The peak learning rate of the cosine schedule.
        weight_decay: Muon's weight decay.
        warm_up: The fraction of the steps over which the learning rate rises.
        report_every: The number of steps between progress reports and checkpoints.
        seed: The random seed.
    """

    steps: int = within(2_500_000, 0, 1e12)
    batch: int = within(32, 1, 1e6)
    optimiser: str = field(default="adam", validator=validators.in_(("adam", "muon")))
    learning_rate: float = within(1e-4, 0, 1)
    weight_decay: float = within(0.0, 0, 1)
    warm_up: float = within(0.004, 0, 0.9)
    report_every: int = within(1000, 1, 1e12)
    seed: int = within(0, 0, 2**32)

    def optimise(self, folder: Path, network: torch.nn.Module, loss: LossFunction) -> Iterator[tuple[int, float]]:
        """Train a network, resuming from any checkpoint in `folder`. Yield (step, mean loss) at each report."""
        adam_parameters = [parameter for parameter in network.parameters() if not self._uses_muon(parameter)]
        muon_parameters = [parameter for parameter in network.parameters() if self._uses_muon(parameter)]
        optimisers: list[torch.optim.Optimizer] = [
            torch.optim.Adam(adam_parameters, self.learning_rate, betas=(0.9, 0.99), fused=True)
        ]
        if muon_parameters:
            optimisers.append(Muon(muon_parameters, self.weight_decay, self.learning_rate))
        return descend(
            folder,
            network,
            optimisers,
            loss,
            steps=self.steps,
            report_every=self.report_every,
            seed=self.seed,
            warm_up=self.warm_up,
            max_grad_norm=1.0,
        )

    def _uses_muon(self, parameter: torch.Tensor) -> bool:
        """Return whether Muon trains a parameter: only if it is selected, and only a large matrix."""
        return self.optimiser == "muon" and parameter.ndim == 2 and min(parameter.shape) >= _MIN_MUON_DIMENSION
