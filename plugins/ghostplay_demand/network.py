"""The demand model's network, in NumPy: a few small perceptrons whose outputs are averaged."""

from collections.abc import Mapping

import numpy as np

from ghostplay import Floats

FAIL, AIM, SIZE = range(3)  # the heads: the log odds of failing, and the logarithms of aim's spread and of size
HEADS = 3
LAYERS = 3
MIDDLE_SKILL = 0.55
FARTHEST_SIGMAS = 6.0  # a pattern unlike any that was learned from counts as the nearest that was

_ROWS_AT_ONCE = 256  # which stay in the cache


def standardised(features: Floats, mean: Floats, spread: Floats) -> Floats:
    """Each feature in standard deviations from its mean."""
    return np.asarray(((features - mean) / spread).clip(-FARTHEST_SIGMAS, FARTHEST_SIGMAS))


def outputs_of(features: Floats, weights: Mapping[str, Floats]) -> Floats:
    """(strikes, 2, HEADS): each head at the middle skill, and how it changes for a unit of skill."""
    outputs = np.zeros((len(features), 2 * HEADS))
    for first in range(0, len(features), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        values = standardised(features[rows].astype(float), weights["mean"], weights["spread"])
        for layer in range(LAYERS):
            values = values @ weights[f"weights.{layer}"] + weights[f"biases.{layer}"]  # (members, strikes, width)
            if layer < LAYERS - 1:
                values *= 0.5 + 0.5 * np.tanh(0.5 * values.astype(np.float32))  # SiLU
        outputs[rows] = values.mean(axis=0)
    # The last bits of a product depend on the number of threads, and a seed must give one result.
    return outputs.reshape(-1, 2, HEADS).astype(np.float32).astype(float)


def heads_at(outputs: Floats, skill: float | Floats) -> Floats:
    """(strikes, HEADS) for one skill, or for each strike's own."""
    return np.asarray(outputs[:, 0] + outputs[:, 1] * (np.asarray(skill)[..., None] - MIDDLE_SKILL))


def skill_of(lost_share: Floats, aim: Floats | float) -> Floats:
    """From 0 for a beginner to 1 for the best: by the share of points lost, on strikes whose mean AIM head is `aim`."""
    return np.asarray((aim - np.log(np.clip(lost_share, 0.01, 0.5)) - 1.5) / 2)
