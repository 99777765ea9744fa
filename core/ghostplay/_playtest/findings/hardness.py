"""Why a level is too hard throughout, where no one passage stands out from the rest."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ghostplay._play.assessment import Assessment
from ghostplay._playtest.findings.risk import causes_between
from ghostplay._types.finding import Finding, Severity, Suspect
from ghostplay._types.level import Level
from ghostplay._types.runs import PlayerResults
from ghostplay._util.arrays import Floats
from ghostplay._util.thresholds import TOLERANCE, window

_BAD_ACCURACY, _SURE_PASS = 0.75, 0.5
_EXPLAINED = 1 / 3  # of the lost points
_NEAR_S, _STRETCH_S = 0.05, 2.0


def too_hard(
    level: Level, best: PlayerResults, findings: Sequence[Finding], suspects: Sequence[Suspect], assessment: Assessment
) -> Iterator[Finding]:
    """A warning with a cause, if the game's best player does badly and the faults that are listed do not say why."""
    if (best.accuracy >= _BAD_ACCURACY and best.pass_rate >= _SURE_PASS) or not len(best.target_scores):
        return
    losses = 1 - best.target_scores
    times_s = best.runs[0].result.targets["time_s"][: len(losses)]
    faults = [one for one in findings if one.severity > Severity.INFO and one.kind != "spike"]
    collisions = [one.start_s for one in best.runs[0].result.incidents]
    # A collision costs about as much as a lost target.
    times_s, losses = np.r_[times_s, collisions], np.r_[losses, np.ones(len(collisions))]
    times_s, losses = np.sort(times_s), losses[times_s.argsort()]
    if _share_within(faults, times_s, losses) >= _EXPLAINED or any(one.severity == Severity.ERROR for one in faults):
        return
    sums, ends = np.r_[0, np.cumsum(losses)], times_s.searchsorted(times_s + _STRETCH_S - TOLERANCE)
    first = int(np.argmax(sums[ends] - sums[:-1]))
    start_s, end_s = float(times_s[first]), float(times_s[ends[first] - 1])
    count = np.ptp(
        best.runs[0].result.targets["time_s"].searchsorted([start_s - TOLERANCE, start_s + _STRETCH_S - TOLERANCE])
    )
    causes = [f"{count / _STRETCH_S:.1f} targets come in a second", *causes_between(assessment, start_s, end_s)]
    why = _pattern(suspects, times_s, losses, start_s) or f"At its worst, {', and '.join(causes)}."
    yield Finding(
        kind="too hard",
        severity=Severity.WARNING,
        start_s=start_s,
        end_s=end_s,
        beat=level.beat_at(start_s),
        message=f"Too hard: even {best.name} scores only {best.accuracy:.0%}. {why}",
        affects={best.name: 1.0},
        stumbled={best.name: (0,)},
    )


def _pattern(suspects: Sequence[Suspect], times_s: Floats, losses: Floats, near_s: float) -> str | None:
    """The pattern that lies at most of the losses, if any does at enough of them."""
    by_kind = defaultdict(list)
    for suspect in suspects:
        by_kind[suspect.kind].append(suspect)
    alike = max(by_kind.values(), key=lambda alike: _share_within(alike, times_s, losses), default=[])
    if _share_within(alike, times_s, losses) < _EXPLAINED:
        return None
    example = min(alike, key=lambda one: abs(one.start_s - near_s))
    return f"One pattern takes most of the blame, at {len(alike)} places. {example.cause}"


def _share_within(spans: Iterable[Finding | Suspect], times_s: Floats, losses: Floats) -> float:
    is_inside = np.zeros(len(times_s), bool)
    for span in spans:
        is_inside[window(times_s, span.start_s - _NEAR_S, span.end_s + _NEAR_S)] = True
    return float(losses[is_inside].sum() / max(losses.sum(), 1e-9))
