"""Estimating a level's star rating (its difficulty), by ridge regression on a summary of per-note predictions.

The predictions come from the difficulty network's three heads: the log odds of failing the note (FAIL), the log aim
error (AIM), and the log swing size (SIZE).
"""

from collections.abc import Mapping

import numpy as np

from ghostplay import Floats
from ghostplay_demand.network import AIM, FAIL, SIZE
from ghostplay_demand.swings import SIMULTANEOUS_S

# The overall rating; how hard the level is to survive; how hard it is to score well on; and how awkward its swings are
RATING_PARTS = ("stars", "passing", "accuracy", "tech")

_PEAK_WINDOWS_S = (2.0, 8.0, 30.0)
_MIN_DURATION_S = 30.0  # a shorter level is rated as if it lasted this long
_MAX_FEATURE_Z_SCORE = 4.0
_STATISTIC_COUNT = 6 + 3 * len(_PEAK_WINDOWS_S)  # the entries of a summary that come before the mean features
_STATISTIC_PENALTY = 3.0
_FEATURE_PENALTY = 60.0  # strong, so that the mean features make only small corrections
_INTERCEPT_PENALTY = 1e-9


def summarise_level(times_s: Floats, features: Floats, outputs: Floats) -> Floats:
    """Return the vector from which a level's rating is predicted.

    It starts with _STATISTIC_COUNT statistics: four averages of the network's predictions; the notes per second; the
    duration; and, for each of _PEAK_WINDOWS_S, the peak rates of predicted failures, aim error and notes. The mean of
    each input feature over the level's notes follows.

    Args:
        times_s: (notes,), in order.
        features: (notes, features). The network's inputs.
        outputs: (notes, 2, 3). Each head's value at a middling skill, and its slope with skill.
    """
    risk = np.exp(outputs[:, 0, FAIL])
    aim = np.exp(outputs[:, 0, AIM])
    duration_s = max(float(np.ptp(times_s)), _PEAK_WINDOWS_S[0])
    onsets = (np.diff(times_s, prepend=-np.inf) > SIMULTANEOUS_S).astype(float)  # simultaneous notes count once
    means = [np.log(aim.mean()), aim.mean(), np.log(risk.mean()), outputs[:, 0, SIZE].mean()]
    density = np.sqrt(onsets.sum() / duration_s)
    log_duration = np.log(max(duration_s, _MIN_DURATION_S))
    peaks = [
        _peak_rate(times_s, values, min(window_s, duration_s))
        for window_s in _PEAK_WINDOWS_S
        for values in (risk, aim, onsets)
    ]
    return np.array([*means, density, log_duration, *np.sqrt(peaks), *features.mean(axis=0, dtype=float)])


def _peak_rate(times_s: Floats, values: Floats, window_s: float) -> float:
    """Return the largest sum of the values in any window of time, per second."""
    cumulative = np.r_[0, np.cumsum(values)]
    return float((cumulative[times_s.searchsorted(times_s + window_s)] - cumulative[:-1]).max() / window_s)


def predict_rating(summary: Floats, arrays: Mapping[str, Floats]) -> dict[str, float]:
    """Return {part: value} for the parts of the rating, never below 0.

    `arrays` is what `fit_rating` returned. A part that had no training data has only zero coefficients, and is left
    out.
    """
    coefficients = arrays["rating"]
    values = _design_matrix(summary, arrays["rating_mean"], arrays["rating_spread"]) @ coefficients
    return {
        part: round(max(float(values[index]), 0.0), 2)
        for index, part in enumerate(RATING_PARTS)
        if coefficients[:, index].any()
    }


def fit_rating(summaries: Floats, ratings: Floats) -> dict[str, Floats]:
    """Fit a ridge regression for each part of the rating.

    Args:
        summaries: (levels, summary length), from `summarise_level`.
        ratings: (levels, RATING_PARTS), with NaN where unknown.

    Returns:
        The coefficients, and the summaries' means and standard deviations, under their names in a weights file.
    """
    mean = summaries.mean(axis=0)
    std = summaries.std(axis=0) + 1e-3
    inputs = _design_matrix(summaries, mean, std)
    is_statistic = np.arange(len(mean)) < _STATISTIC_COUNT
    penalty = np.diag(np.r_[np.where(is_statistic, _STATISTIC_PENALTY, _FEATURE_PENALTY), _INTERCEPT_PENALTY])
    coefficients = np.zeros((inputs.shape[1], len(RATING_PARTS)))
    for part, values in enumerate(ratings.T):
        is_known = np.isfinite(values)
        known_inputs = inputs[is_known]
        gram = known_inputs.T @ known_inputs
        coefficients[:, part] = np.linalg.solve(gram + penalty, known_inputs.T @ values[is_known])
    return {"rating": coefficients, "rating_mean": mean, "rating_spread": std}


def _design_matrix(summaries: Floats, mean: Floats, std: Floats) -> Floats:
    """Standardise summaries, and append a column of ones for the intercept.

    A summary's feature means are clipped, so that one outlier cannot dominate. Its first _STATISTIC_COUNT entries are
    not clipped, so that a very hard level can still rate above all of the training data.
    """
    z_scores = (summaries - mean) / std
    z_scores[..., _STATISTIC_COUNT:] = z_scores[..., _STATISTIC_COUNT:].clip(
        -_MAX_FEATURE_Z_SCORE, _MAX_FEATURE_Z_SCORE
    )
    return np.concatenate([z_scores, np.ones((*z_scores.shape[:-1], 1))], axis=-1)
