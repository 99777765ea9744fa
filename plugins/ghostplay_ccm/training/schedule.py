"""The settings that both trainers have, and the optimisers that they lead to."""

from pathlib import Path

import torch
from attrs import field, frozen, validators
from torch import nn

from ghostplay import within
from ghostplay.learning import Muon
from ghostplay_ccm.design import Design

_WIDEST_FOR_MUON = 256


@frozen(kw_only=True)
class Schedule:
    dataset: Path
    design: Design = field(factory=Design)
    steps: int = within(1_000_000, 1, 1e12)
    batch: int = within(128, 1, 1e6)  # in each process
    optimiser: str = field(default="adamw", validator=validators.in_(("adamw", "muon")))
    learning_rate: float = within(5e-5, 0, 1)
    weight_decay: float = within(0.01, 0, 1)
    warm_up_steps: int = within(0, 0, 1e12)
    cool_down: float = within(0.0, 0, 1)  # over this last share of the steps, the rate falls evenly to nothing
    bfloat16: bool = False  # much quicker where the processor has it, and much slower where not
    report_every: int = within(1000, 1, 1e12)  # steps; each report follows a checkpoint
    seed: int = within(0, 0, 2**32)
    device: str = "auto"

    def lr_factor(self, step: int) -> float:
        """Return the learning rate of a step, counted from 1, as a fraction of `learning_rate`."""
        left = (self.steps - step + 1) / (self.cool_down * self.steps) if self.cool_down else 1.0
        return min(step / (self.warm_up_steps + 1), left, 1.0)

    def optimisers(self, network: nn.Module) -> list[torch.optim.Optimizer]:
        """Muon takes the narrow matrices alone, as its cost on a wide one rivals the batch's."""
        own = [one for one in network.parameters() if one.ndim == 2 and min(one.shape) <= _WIDEST_FOR_MUON]
        if self.optimiser == "adamw":
            return [torch.optim.AdamW(network.parameters(), self.learning_rate, weight_decay=self.weight_decay)]
        rest = [one for one in network.parameters() if not any(one is taken for taken in own)]
        return [
            Muon(own, self.weight_decay, self.learning_rate),
            torch.optim.AdamW(rest, self.learning_rate, weight_decay=self.weight_decay, fused=True),
        ]
