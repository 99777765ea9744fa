"""The defence network in PyTorch, with the examples that it learns from."""

from collections.abc import Sequence

import numpy as np
import torch

from ghostplay import Table
from ghostplay.learning import arrays_of
from ghostplay_duel.defence import shapes_of
from ghostplay_duel.kernels.features import BODY, examples_of
from ghostplay_duel.kernels.network import FARTHEST_SIGMAS, blend_at
from ghostplay_duel.training.takes import Take

_LAYERS = "first", "second", "third"
_REGION = 0.03, 0.97  # the grid spans these quantiles of where the attacker's tip goes
_LEAST_SPREAD, _LEAST_SPAN_M = 0.02, 0.01
_SWORD_WEIGHT = 10.0  # its six numbers decide what is blocked


class Learner(torch.nn.Module):
    """Each set of weights is a shared one plus its own, so a corner that the sword seldom visits still defends."""

    def __init__(self, takes: Sequence[Take], grid: Sequence[int], width: int, seed: int) -> None:
        super().__init__()
        examples = [examples_of(*(np.ascontiguousarray(one, float) for one in (t.poses, t.swords))) for t in takes]
        inputs, outputs = np.concatenate([one for one, _ in examples]), np.concatenate([one for _, one in examples])
        tips = np.concatenate([take.swords[:-1, 1] for take in takes])
        low, high = np.quantile(tips, _REGION, axis=0)
        self.scales = {
            "grid": np.column_stack([low, high + _LEAST_SPAN_M, grid]).astype(np.float32),
            "inputs": np.stack([inputs.mean(axis=0), inputs.std(axis=0).clip(_LEAST_SPREAD)]),
            "outputs": np.stack([outputs.mean(0), outputs.std(0).clip(_LEAST_SPREAD), outputs.min(0), outputs.max(0)]),
        }
        (mean, spread), (output_mean, output_spread) = self.scales["inputs"], self.scales["outputs"][:2]
        self.inputs = torch.from_numpy((inputs - mean) / spread).clamp(-FARTHEST_SIGMAS, FARTHEST_SIGMAS)
        self.outputs = torch.from_numpy((outputs - output_mean) / output_spread)
        self.shares = torch.from_numpy(np.stack([blend_at(self.scales["grid"], tip) for tip in tips]))
        self.is_own = torch.from_numpy(_own_inputs(len(mean)))
        self.loss_weights = torch.where(torch.arange(len(output_mean)) < BODY, 1.0, _SWORD_WEIGHT)

        shapes, generator = shapes_of(self.shares.shape[1], width), torch.Generator().manual_seed(seed)
        self.shared, self.own = torch.nn.ParameterList(), torch.nn.ParameterList()
        for points, rows, columns in (shapes[name] for name in _LAYERS):
            self.shared.append(torch.randn(rows, 1, columns, generator=generator) / rows**0.5)
            self.own.append(torch.zeros(rows, points if points > 1 else 0, columns))

    def loss(self, batch: int, noise: float, rng: np.random.Generator) -> torch.Tensor:
        """Noise on the defender's own pose teaches the network to recover from its errors, which it is fed in play."""
        rows = torch.from_numpy(rng.integers(len(self.inputs), size=batch))
        values, shares = self.inputs[rows], self.shares[rows]
        values = values + 2 * noise * torch.rand(batch, 1) * self.is_own * torch.randn_like(values)
        for number, weights in enumerate(self._weights()):
            values = torch.nn.functional.pad(values.relu() if number else values, (0, 1), value=1.0)
            if weights.shape[0] < weights.shape[2]:  # whichever way makes the smaller array
                values = (values[:, :, None] * shares[:, None]).flatten(1) @ weights.flatten(0, 1)
            else:
                values = ((values @ weights.flatten(1)).view(batch, *weights.shape[1:]) * shares[..., None]).sum(1)
        return (self.loss_weights * (values - self.outputs[rows]).square()).mean()

    def arrays(self) -> dict[str, Table]:
        """Those of a Network."""
        return self.scales | arrays_of(
            {name: one.swapaxes(0, 1) for name, one in zip(_LAYERS, self._weights(), strict=True)}
        )

    def _weights(self) -> list[torch.Tensor]:
        """Each layer's, as (inputs + 1, points, outputs)."""
        return [shared + own if own.numel() else shared for shared, own in zip(self.shared, self.own, strict=True)]


def _own_inputs(count: int) -> Table:
    """Which inputs come of the defender's pose: all but the attacker's sword and the angles to it."""
    is_own = np.ones(count, np.float32)
    is_own[BODY : BODY + 36].reshape(3, 2, 6)[:, 1] = is_own[-2:] = 0
    return is_own
