"""The difficulty model's network in PyTorch, with its loss.

It has three heads for each note: the log odds of failing it (FAIL), the log aim error (AIM), and the log swing size
(SIZE). Each head is linear in the player's skill, so the network outputs its value at MIDDLE_SKILL and its slope.
"""

import itertools

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ghostplay import Floats
from ghostplay.learning import arrays_of
from ghostplay_demand.network import AIM, FAIL, HEADS, LAYERS, MIDDLE_SKILL, SIZE, standardise
from ghostplay_demand.training.corpus import Corpus, group_means

_DROPOUT = 0.1  # after the first layer only
_MIN_FEATURE_STD = 0.05
_FAILURE_OVERSAMPLING = 8  # failed notes are sampled this many times as often, and importance weights undo the bias
_LOSS_WEIGHTS = {FAIL: 3.0, AIM: 1.0, SIZE: 10.0}
_AIM_RANGE_M = 0.0, 0.6  # measurements are clipped to these ranges
_SIZE_RANGE = 0.3, 1.4
_SLOPE_SCALE = 0.6  # keeps the slopes small, as people of every skill find much the same things hard
_MIN_SKILL_STD = 0.05  # if people's skills vary less than this, the slopes cannot be learned and are set to 0


class Ensemble(nn.Module):
    """An ensemble of multilayer perceptrons that are trained in parallel, each on different batches.

    Each person has a learned offset in each head (a fixed effect), so that a level does not look hard just because weak
    players chose it.

    Args:
        corpus: The training data, with a row for each note that a person played. A row's `outcomes` are its number of
            `plays`, how many `failed`, and the mean aim error and swing size.
        members: The number of perceptrons.
        width: The size of the first hidden layer. The second is half as wide.
    """

    output_scale: Tensor

    def __init__(self, corpus: Corpus, members: int, width: int) -> None:
        super().__init__()
        self.feature_mean = corpus.features.mean(axis=0)
        self.feature_std = corpus.features.std(axis=0).clip(min=_MIN_FEATURE_STD)
        layer_sizes = list(itertools.pairwise([len(self.feature_mean), width, width // 2, 2 * HEADS]))
        self.weights = nn.ParameterList(
            (2 * torch.rand(members, fan_in, fan_out) - 1) / fan_in**0.5 for fan_in, fan_out in layer_sizes
        )
        self.biases = nn.ParameterList(torch.zeros(members, 1, fan_out) for _, fan_out in layer_sizes)
        self.offsets = nn.Parameter(torch.tensor(_initial_offsets(corpus), dtype=torch.float32))
        output_scale = torch.tensor([1.0, _SLOPE_SCALE]).repeat_interleave(HEADS)
        self.register_buffer("output_scale", output_scale, persistent=False)

        self._corpus = corpus
        self._skills = corpus.skills()  # of each row's person, from about 0 to 1
        sampling_weights = np.where(corpus.outcomes["failed"] > 0, _FAILURE_OVERSAMPLING, 1.0)
        self._sampling_cdf = sampling_weights.cumsum() / sampling_weights.sum()
        self._importance_weights = sampling_weights.mean() / sampling_weights

    def forward(self, features: Tensor) -> Tensor:
        """Map standardised (members, rows, features) to (members, rows, 2 * HEADS): each head's value, then slope."""
        values = features
        for layer, (weights, biases) in enumerate(zip(self.weights, self.biases, strict=True)):
            values = torch.baddbmm(biases, values, weights)
            if layer < LAYERS - 1:
                values = functional.dropout(functional.silu(values), _DROPOUT if layer == 0 else 0.0, self.training)
        return values * self.output_scale

    def loss(self, batch_size: int, rng: np.random.Generator) -> Tensor:
        """Sample `batch_size` rows for each member of the ensemble, and return their weighted negative log likelihood.

        Failures are modelled as binomial, aim errors as exponential, and swing sizes as log-normal. An aim error or a
        size that was not measured (NaN) adds nothing. Failures are rare, so rows with one are oversampled, and weighted
        down to match.
        """
        corpus = self._corpus
        members = len(self.weights[0])
        rows = self._sampling_cdf.searchsorted(rng.random((members, batch_size)))
        outputs = self(_to_tensor(standardise(corpus.features[rows], self.feature_mean, self.feature_std)))
        heads = outputs[..., :HEADS] + outputs[..., HEADS:] * _to_tensor(self._skills[rows, None] - MIDDLE_SKILL)
        heads = heads + self.offsets[torch.tensor(corpus.person_ids[rows])]

        outcomes = corpus.outcomes[rows]
        plays = _to_tensor(outcomes["plays"])
        failed = _to_tensor(outcomes["failed"])
        aim_errors_m = outcomes["aim_m"].clip(*_AIM_RANGE_M)
        log_sizes = np.log(outcomes["size"].clip(*_SIZE_RANGE))
        # A mean over several plays counts for more than one play, but they are not independent.
        effective_plays = np.sqrt(outcomes["plays"])
        aim_weights = _to_tensor(effective_plays * np.isfinite(aim_errors_m))
        size_weights = _to_tensor(effective_plays * np.isfinite(log_sizes))
        losses = {
            FAIL: plays * functional.softplus(heads[..., FAIL]) - failed * heads[..., FAIL],
            AIM: aim_weights * (heads[..., AIM] + _to_tensor(aim_errors_m) * (-heads[..., AIM]).exp()),
            SIZE: size_weights * (heads[..., SIZE] - _to_tensor(log_sizes)) ** 2,
        }
        importance = _to_tensor(self._importance_weights[rows])
        return torch.stack([_LOSS_WEIGHTS[head] * (importance * loss).mean() for head, loss in losses.items()]).sum()

    def to_arrays(self) -> dict[str, Floats]:
        """Return the weights as NumPy arrays by name, with the features' "mean" and "spread" (standard deviation).

        The people's offsets are left out, and `output_scale` is multiplied into the last layer. If the people's skills
        hardly vary, the slopes with skill are meaningless. They are then set to 0, and each head keeps its value at the
        people's mean skill.
        """
        tensors = {name: tensor for name, tensor in self.state_dict().items() if name != "offsets"}
        for name in f"weights.{LAYERS - 1}", f"biases.{LAYERS - 1}":
            tensors[name] = tensors[name] * self.output_scale
            if self._skills.std() < _MIN_SKILL_STD:
                intercept, slope = tensors[name].split(HEADS, dim=-1)
                at_mean_skill = intercept + slope * float(self._skills.mean() - MIDDLE_SKILL)
                tensors[name] = torch.cat([at_mean_skill, 0 * slope], -1)
        return {"mean": self.feature_mean, "spread": self.feature_std, **arrays_of(tensors)}


def _to_tensor(values: Floats) -> Tensor:
    """Convert an array to a float32 tensor, with NaN replaced by 0."""
    return torch.from_numpy(np.nan_to_num(values.astype(np.float32), copy=False))


def _initial_offsets(corpus: Corpus) -> Floats:
    """Return each person's log odds of failing, log mean aim error and mean log swing size, as (people, HEADS)."""
    outcomes = corpus.outcomes
    failed = np.bincount(corpus.person_ids, outcomes["failed"])
    plays = np.bincount(corpus.person_ids, outcomes["plays"])
    log_odds = np.log((failed + 0.5) / (plays - failed + 0.5))
    log_aim_errors = np.log(group_means(corpus.person_ids, outcomes["aim_m"].clip(*_AIM_RANGE_M)).clip(min=1e-3))
    log_sizes = group_means(corpus.person_ids, np.log(outcomes["size"].clip(*_SIZE_RANGE)))
    return np.nan_to_num(np.column_stack([log_odds, log_aim_errors, log_sizes]))
