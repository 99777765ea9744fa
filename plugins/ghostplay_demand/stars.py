"""A level's rating: a linear function of its strikes' demand, fitted to levels whose ratings are known."""

from collections.abc import Mapping

import numpy as np

from ghostplay import Floats
from ghostplay_demand.network import AIM, FAIL, SIZE

PARTS = ("stars", "passing", "accuracy", "tech")

_PEAK_SPANS_S = (2.0, 8.0, 30.0)
_TOGETHER_S = 0.02
_SHORTEST_S = 30.0  # a shorter level is rated as if its strikes went on so long
_FARTHEST_SIGMAS = 4.0
_DEMANDS = 6 + 3 * len(_PEAK_SPANS_S)  # the first entries of a summary; the mean features follow
_DEMAND_PENALTY, _FEATURE_PENALTY = 3.0, 60.0  # the features only correct what the demand says


def summary_of(times_s: Floats, features: Floats, outputs: Floats) -> Floats:
    """What the rating reads of a level: its mean demand, that of its hardest stretches, and its mean features."""
    risk, aim = np.exp(outputs[:, 0, FAIL]), np.exp(outputs[:, 0, AIM])
    length_s = max(float(np.ptp(times_s)), _PEAK_SPANS_S[0])
    moments = (np.diff(times_s, prepend=-np.inf) > _TOGETHER_S).astype(float)
    means = [np.log(aim.mean()), aim.mean(), np.log(risk.mean()), outputs[:, 0, SIZE].mean()]
    extent = [np.sqrt(moments.sum() / length_s), np.log(max(length_s, _SHORTEST_S))]
    peaks = [_peak(times_s, load, min(span_s, length_s)) for span_s in _PEAK_SPANS_S for load in (risk, aim, moments)]
    return np.array([*means, *extent, *np.sqrt(peaks), *features.mean(axis=0, dtype=float)])


def _peak(times_s: Floats, loads: Floats, span_s: float) -> float:
    """The most load a second in any stretch of this length."""
    sums = np.r_[0, np.cumsum(loads)]
    return float((sums[times_s.searchsorted(times_s + span_s)] - sums[:-1]).max() / span_s)


def rated(summary: Floats, arrays: Mapping[str, Floats]) -> dict[str, float]:
    """The stars, and each of their parts that was learned."""
    values = _inputs(summary, arrays["rating_mean"], arrays["rating_spread"]) @ arrays["rating"]
    return {part: round(max(float(values[n]), 0.0), 2) for n, part in enumerate(PARTS) if arrays["rating"][:, n].any()}


def fit_rating(summaries: Floats, ratings: Floats) -> dict[str, Floats]:
    """Ridge regression from (levels, summary) to (levels, PARTS), in which NaN is a rating that is not known."""
    mean, spread = summaries.mean(axis=0), summaries.std(axis=0) + 1e-3
    inputs = _inputs(summaries, mean, spread)
    penalties = np.r_[np.where(np.arange(len(mean)) < _DEMANDS, _DEMAND_PENALTY, _FEATURE_PENALTY), 1e-9]
    weights = np.zeros((inputs.shape[1], len(PARTS)))
    for part, values in enumerate(ratings.T):
        known = inputs[np.isfinite(values)]
        weights[:, part] = np.linalg.solve(known.T @ known + np.diag(penalties), known.T @ values[np.isfinite(values)])
    return {"rating": weights, "rating_mean": mean, "rating_spread": spread}


def _inputs(summaries: Floats, mean: Floats, spread: Floats) -> Floats:
    """A level may be harder than any that was rated, but an odd feature alone cannot make it so."""
    scores = (summaries - mean) / spread
    scores[..., _DEMANDS:] = scores[..., _DEMANDS:].clip(-_FARTHEST_SIGMAS, _FARTHEST_SIGMAS)
    return np.concatenate([scores, np.ones((*scores.shape[:-1], 1))], axis=-1)
