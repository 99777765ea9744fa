"""The training settings, optimisers and learning-rate schedule of the motion generator and the player classifier."""

from pathlib import Path

import torch
from attrs import field, frozen, validators
from torch import nn

from ghostplay import within
from ghostplay.learning import Muon
from ghostplay_ccm.design import Design

_MAX_MUON_WIDTH = 256  # on a wider matrix, a step of Muon costs about as much as the batch does


@frozen(kw_only=True)
class TrainingSettings:
    """What to train on, and how to optimise.

    Attributes:
        dataset: The folder of a dataset of recorded performances of levels.
        design: The network's architecture.
        steps: The number of optimiser steps.
        batch: The batch size in each process.
        optimiser: `adamw`, or `muon`, which uses Muon for matrices with a side of at most 256 and AdamW for the rest.
        learning_rate: The peak learning rate.
        weight_decay: The decoupled weight decay.
        warm_up_steps: The learning rate rises linearly over this many steps.
        cool_down: The last fraction of the steps, over which the learning rate falls linearly to zero.
        bfloat16: Use mixed precision. It is much faster on a processor that supports it, and much slower on others.
        report_every: The number of steps from one report and checkpoint to the next.
        seed: The seed of the initial weights and of the batches.
        device: The PyTorch device; `auto` is an accelerator if there is one.
    """

    dataset: Path
    design: Design = field(factory=Design)
    steps: int = within(1_000_000, 1, 1e12)
    batch: int = within(128, 1, 1e6)
    optimiser: str = field(default="adamw", validator=validators.in_(("adamw", "muon")))
    learning_rate: float = within(5e-5, 0, 1)
    weight_decay: float = within(0.01, 0, 1)
    warm_up_steps: int = within(0, 0, 1e12)
    cool_down: float = within(0.0, 0, 1)
    bfloat16: bool = False
    report_every: int = within(1000, 1, 1e12)
    seed: int = within(0, 0, 2**32)
    device: str = "auto"

    def lr_factor(self, step: int) -> float:
        """Return the learning rate of a step, counted from 1, as a fraction of `learning_rate`."""
        warm_up_factor = step / (self.warm_up_steps + 1)
        cool_down_factor = (self.steps - step + 1) / (self.cool_down * self.steps) if self.cool_down else 1.0
        return min(warm_up_factor, cool_down_factor, 1.0)

    def create_optimisers(self, network: nn.Module) -> list[torch.optim.Optimizer]:
        """Create optimisers that together cover all of a network's parameters."""
        parameters = list(network.parameters())
        if self.optimiser == "adamw":
            return [torch.optim.AdamW(parameters, self.learning_rate, weight_decay=self.weight_decay)]
        matrices = [parameter for parameter in parameters if _is_narrow_matrix(parameter)]
        others = [parameter for parameter in parameters if not _is_narrow_matrix(parameter)]
        return [
            Muon(matrices, self.weight_decay, self.learning_rate),
            torch.optim.AdamW(others, self.learning_rate, weight_decay=self.weight_decay, fused=True),
        ]


def _is_narrow_matrix(parameter: nn.Parameter) -> bool:
    return parameter.ndim == 2 and min(parameter.shape) <= _MAX_MUON_WIDTH
