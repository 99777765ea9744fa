"""The difficulty model's network in NumPy: an ensemble of small multilayer perceptrons, whose outputs are averaged.

It has three heads for each strike (a note to hit): the log odds of missing it or cutting it wrongly, the log of the aim
error, and the log of the swing's size. Each head is linear in the player's skill, which runs from 0 to 1. So the
outputs have the shape (strikes, 2, HEADS): the value at MIDDLE_SKILL, and the slope.
"""

from collections.abc import Mapping

import numpy as np

from ghostplay import Floats

FAIL, AIM, SIZE = range(3)  # the indices of the heads
HEADS = 3
LAYERS = 3
MIDDLE_SKILL = 0.55

_MAX_Z_SCORE = 6.0  # so that the network does not extrapolate far beyond its training data
_BATCH_SIZE = 256  # small enough to stay in the CPU's cache


def standardise(features: Floats, mean: Floats, std: Floats) -> Floats:
    """Convert features to clipped z-scores."""
    return np.asarray(((features - mean) / std).clip(-_MAX_Z_SCORE, _MAX_Z_SCORE))


def forward(features: Floats, arrays: Mapping[str, Floats]) -> Floats:
    """Evaluate the ensemble, from (strikes, features) to (strikes, 2, HEADS).

    Args:
        features: Not yet standardised.
        arrays: Each layer's "weights.N" and "biases.N", and the features' "mean" and "spread" (standard deviation).
    """
    outputs = np.zeros((len(features), 2 * HEADS))
    for start in range(0, len(features), _BATCH_SIZE):
        batch = slice(start, start + _BATCH_SIZE)
        values = standardise(features[batch].astype(float), arrays["mean"], arrays["spread"])
        for layer in range(LAYERS):
            values = values @ arrays[f"weights.{layer}"] + arrays[f"biases.{layer}"]  # (members, strikes, width)
            if layer < LAYERS - 1:
                values *= 0.5 + 0.5 * np.tanh(0.5 * values.astype(np.float32))  # SiLU
        outputs[batch] = values.mean(axis=0)
    # Round to float32, since the last bits of a matrix product depend on the number of threads.
    return outputs.reshape(-1, 2, HEADS).astype(np.float32).astype(float)


def heads_at_skill(outputs: Floats, skill: float | Floats) -> Floats:
    """Evaluate the heads at one skill, or at a skill for each strike, and return (strikes, HEADS)."""
    return np.asarray(outputs[:, 0] + outputs[:, 1] * (np.asarray(skill)[..., None] - MIDDLE_SKILL))


def estimate_skill(fraction_lost: Floats, mean_aim: Floats | float) -> Floats:
    """Estimate people's skill, from about 0 for a beginner to about 1 for the best.

    Args:
        fraction_lost: The fraction of the points that each person lost.
        mean_aim: The mean predicted log aim error of each person's strikes, which corrects for harder levels.
    """
    return np.asarray((mean_aim - np.log(np.clip(fraction_lost, 0.01, 0.5)) - 1.5) / 2)
