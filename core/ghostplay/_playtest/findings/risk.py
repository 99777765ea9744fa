"""Passages that people are likely to fail, by the difficulty model, whether or not the simulated runs did."""

from collections.abc import Iterable, Iterator

import numpy as np

from ghostplay._play.assessment import Assessment
from ghostplay._types.finding import Finding, Severity, Suspect
from ghostplay._util.arrays import Floats
from ghostplay._util.thresholds import TOLERANCE, is_over

KIND = "high risk"

_TOGETHER_S = 0.01
_FEWEST_MOMENTS = 20  # a level needs as many to have a usual risk
# A moment must be likely to fail in itself, and so many times as likely as the level's mean.
_NOTABLE, _NOTABLE_RATIO = 0.02, 2.5
_GRAVE, _GRAVE_RATIO = 0.1, 5.0
_JOIN_S, _LONGEST_S = 0.5, 1.5
_READ_S = 0.5  # a mapper looks this far to either side of a place
_MOST_READ, _LEAST_READ = 0.11, 0.03  # of a level's moments: with the other findings, and whatever those take


def risky_passages(assessment: Assessment, listed: Iterable[Finding]) -> Iterator[tuple[Suspect, float]]:
    """The riskiest first, each with the chance of failing its worst moment. `listed` is already there to be read."""
    strikes_s, risk = assessment.strikes["time_s"], assessment.risk
    firsts = np.flatnonzero(is_over(np.diff(strikes_s, prepend=-np.inf), _TOGETHER_S))
    if len(firsts) < _FEWEST_MOMENTS:
        return
    moments_s, chances = strikes_s[firsts], 1 - np.multiply.reduceat(1 - risk, firsts)
    ends = np.r_[firsts[1:], len(risk)]
    for peak, first, last in _peaks(moments_s, chances, listed):
        chance, ratio = float(chances[peak]), float(chances[peak] / chances.mean())
        causes = assessment.causes(int(firsts[peak] + risk[firsts[peak] : ends[peak]].argmax()))
        severity = Severity.WARNING if causes and chance >= _GRAVE and ratio >= _GRAVE_RATIO else Severity.INFO
        cause = (
            f"About 1 in {max(round(1 / chance), 2)} of this level's players will fail here, "
            f"{ratio:.0f} times its usual rate{': ' if causes else ''}{', and '.join(causes)}."
        )
        start_s, end_s = float(moments_s[first]), float(strikes_s[ends[last] - 1])
        yield Suspect(kind=KIND, start_s=start_s, end_s=end_s, cause=cause, at_least=severity, at_most=severity), chance


def causes_between(assessment: Assessment | None, start_s: float, end_s: float) -> list[str]:
    """What is hardest about the riskiest strike of a passage."""
    if assessment is None:
        return []
    first, end = assessment.strikes["time_s"].searchsorted([start_s - _TOGETHER_S, end_s + _TOGETHER_S])
    return assessment.causes(int(first + assessment.risk[first:end].argmax())) if end > first else []


def _peaks(moments_s: Floats, chances: Floats, listed: Iterable[Finding]) -> Iterator[tuple[int, int, int]]:
    """Each passage's worst moment, its first and its last. They stop once there is enough to read."""
    least = max(_NOTABLE, _NOTABLE_RATIO * float(chances.mean()))
    is_risky, is_listed = np.zeros((2, len(chances)), bool)
    for finding in listed:
        is_listed[_around(moments_s, finding.start_s, finding.end_s)] = True
    most = max(_MOST_READ, is_listed.mean() + _LEAST_READ)
    for peak in np.argsort(-chances, kind="stable").tolist():
        if chances[peak] < least or (is_risky | is_listed).mean() >= most:
            return
        if not is_risky[peak]:
            first, last = _extent(moments_s, (chances >= max(least, 0.6 * chances[peak])) & ~is_risky, peak)
            is_risky[_around(moments_s, moments_s[first], moments_s[last])] = True
            yield peak, first, last


def _around(moments_s: Floats, start_s: float, end_s: float) -> slice:
    return slice(*moments_s.searchsorted([start_s - _READ_S - TOLERANCE, end_s + _READ_S - TOLERANCE]))


def _extent(moments_s: Floats, is_high: np.typing.NDArray[np.bool_], peak: int) -> tuple[int, int]:
    """The first and the last of the high moments that follow each other closely about the peak."""
    near = np.flatnonzero(is_high & ~is_over(np.abs(moments_s - moments_s[peak]), _LONGEST_S / 2))
    runs = np.split(near, np.flatnonzero(is_over(np.diff(moments_s[near]), _JOIN_S)) + 1)
    own = next(run for run in runs if peak in run)
    return int(own[0]), int(own[-1])
