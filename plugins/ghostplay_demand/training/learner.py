"""The demand model's network in PyTorch, and the likelihood that it is trained by."""

import itertools

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ghostplay import Floats
from ghostplay.learning import arrays_of
from ghostplay_demand.network import AIM, FAIL, HEADS, LAYERS, MIDDLE_SKILL, SIZE, standardised
from ghostplay_demand.training.corpus import Corpus, means_by

_DROPOUT = 0.1
_FAILURES_DRAWN = 8  # times as often as other strikes, and weighed down to match
_WEIGHTS = {FAIL: 3.0, AIM: 1.0, SIZE: 10.0}
_AIM_RANGE_M, _SIZE_RANGE = (0.0, 0.6), (0.3, 1.4)  # beyond these, a measure says no more
_SLOPE_SCALE = 0.6  # keeps the change with skill small, as people of every skill find much the same things hard
_LEAST_SKILL_SPREAD = 0.05  # people who are more alike show nothing of that change, so it is left out


class Learner(nn.Module):
    """The members learn side by side, each from batches of its own.

    Each person gets an offset in each head, so that a level is not taken for hard because weak players chose it.
    """

    scale: Tensor

    def __init__(self, corpus: Corpus, members: int, width: int) -> None:
        super().__init__()
        self.mean, self.spread = corpus.features.mean(axis=0), corpus.features.std(axis=0).clip(min=0.05)
        shapes = list(itertools.pairwise([len(self.mean), width, width // 2, 2 * HEADS]))
        self.weights = nn.ParameterList((2 * torch.rand(members, *shape) - 1) / shape[0] ** 0.5 for shape in shapes)
        self.biases = nn.ParameterList(torch.zeros(members, 1, shape[1]) for shape in shapes)
        self.offsets = nn.Parameter(torch.tensor(_first_offsets(corpus), dtype=torch.float32))
        self.register_buffer("scale", torch.tensor([1.0, _SLOPE_SCALE]).repeat_interleave(HEADS), persistent=False)
        self._corpus, self._skills = corpus, corpus.skills()
        chances = np.where(corpus.outcomes["failed"] > 0, _FAILURES_DRAWN, 1.0)
        self._cumulative, self._importance = chances.cumsum() / chances.sum(), chances.mean() / chances

    def forward(self, features: Tensor) -> Tensor:
        """From (members, rows, features) to (members, rows, 2 * HEADS), as `network.outputs_of` does it."""
        values = features
        for layer, (weights, biases) in enumerate(zip(self.weights, self.biases, strict=True)):
            values = torch.baddbmm(biases, values, weights)
            if layer < LAYERS - 1:
                values = functional.dropout(functional.silu(values), _DROPOUT * (layer == 0), self.training)
        return values * self.scale

    def loss(self, batch: int, rng: np.random.Generator) -> Tensor:
        """The negative log likelihood of a batch: binomial failures, exponential aim, and log-normal size."""
        corpus = self._corpus
        rows = self._cumulative.searchsorted(rng.random((len(self.weights[0]), batch)))
        outputs = self(_tensor(standardised(corpus.features[rows], self.mean, self.spread)))
        heads = outputs[..., :HEADS] + outputs[..., HEADS:] * _tensor(self._skills[rows, None] - MIDDLE_SKILL)
        heads = heads + self.offsets[torch.tensor(corpus.people[rows])]
        outcomes = corpus.outcomes[rows]
        aims_m, sizes = outcomes["aim_m"].clip(*_AIM_RANGE_M), np.log(outcomes["size"].clip(*_SIZE_RANGE))
        plays, failed = _tensor(outcomes["plays"]), _tensor(outcomes["failed"])
        trust = np.sqrt(outcomes["plays"])  # a mean of several plays counts for more, but they are not independent
        losses = {
            FAIL: plays * functional.softplus(heads[..., FAIL]) - failed * heads[..., FAIL],
            AIM: _tensor(trust * np.isfinite(aims_m)) * (heads[..., AIM] + _tensor(aims_m) * (-heads[..., AIM]).exp()),
            SIZE: _tensor(trust * np.isfinite(sizes)) * (heads[..., SIZE] - _tensor(sizes)) ** 2,
        }
        importance = _tensor(self._importance[rows])
        return torch.stack([_WEIGHTS[head] * (importance * loss).mean() for head, loss in losses.items()]).sum()

    def arrays(self) -> dict[str, Floats]:
        """The weights, as `network.outputs_of` takes them."""
        tensors = {name: tensor for name, tensor in self.state_dict().items() if name != "offsets"}
        for name in f"weights.{LAYERS - 1}", f"biases.{LAYERS - 1}":
            tensors[name] = tensors[name] * self.scale
            if self._skills.std() < _LEAST_SKILL_SPREAD:
                middle, slope = tensors[name].split(HEADS, dim=-1)
                tensors[name] = torch.cat([middle + slope * float(self._skills.mean() - MIDDLE_SKILL), 0 * slope], -1)
        return {"mean": self.mean, "spread": self.spread, **arrays_of(tensors)}


def _tensor(values: Floats) -> Tensor:
    return torch.from_numpy(np.nan_to_num(values.astype(np.float32), copy=False))


def _first_offsets(corpus: Corpus) -> Floats:
    """(people, HEADS): each person's own means."""
    outcomes, people = corpus.outcomes, corpus.people
    failed, plays = np.bincount(people, outcomes["failed"]), np.bincount(people, outcomes["plays"])
    aims = np.log(means_by(people, outcomes["aim_m"].clip(*_AIM_RANGE_M)).clip(min=1e-3))
    sizes = means_by(people, np.log(outcomes["size"].clip(*_SIZE_RANGE)))
    return np.nan_to_num(np.column_stack([np.log((failed + 0.5) / (plays - failed + 0.5)), aims, sizes]))
