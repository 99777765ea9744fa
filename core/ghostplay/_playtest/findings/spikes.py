"""Passages that the runs alone point to, whatever the game. One with no cause to name is never a warning."""

from collections.abc import Iterator, Sequence

import numpy as np

from ghostplay._play.assessment import Assessment
from ghostplay._playtest.findings.risk import causes_between
from ghostplay._types.finding import Severity, Suspect
from ghostplay._types.result import Judgement
from ghostplay._types.runs import PlayerResults
from ghostplay._util.arrays import Floats
from ghostplay._util.thresholds import is_over, is_under

STRETCH = 12  # targets
_SPIKE_RATIO, _STEEP_RATIO = 2.0, 3.0  # times the points lost in the level's usual stretch
_CROWDED = 1.3  # times the level's usual density
_LOST_SHARE = 0.3  # of all runs, for a single target
_JOIN_S = _PAUSE_S = 1.0


def spikes(times_s: Floats, players: Sequence[PlayerResults], assessment: Assessment | None) -> Iterator[Suspect]:
    """Stretches that cost far more than the level's usual one."""
    if len(times_s) < 4 * STRETCH:
        return
    losses = np.mean([1 - player.target_scores[: len(times_s)] for player in players], axis=0)
    # Medians, so that one bad target, which has its own finding, makes no spike.
    stretches = np.median(np.lib.stride_tricks.sliding_window_view(losses, STRETCH), axis=1)
    # By time, or a dense spike would hold so many of the targets as to pass for the usual.
    spans_s = np.diff(times_s)[STRETCH // 2 - 1 :][: len(stretches)].clip(1e-3, _PAUSE_S)
    usual = max(float(np.quantile(stretches, 0.5, weights=spans_s, method="inverted_cdf")), 0.01)
    usual_gap_s = float(np.diff(times_s).clip(max=_PAUSE_S).mean())
    edges = np.flatnonzero(np.diff(stretches > _SPIKE_RATIO * usual, prepend=False, append=False))
    for start, end in zip(edges[::2], edges[1::2] + STRETCH - 1, strict=True):
        first, last = _costliest(losses, start, end, usual)
        elsewhere = np.delete(losses, np.s_[first : last + 1])
        ratio = losses[first : last + 1].mean() / max(elsewhere.sum() / max(len(elsewhere), 1), usual)
        if ratio >= _SPIKE_RATIO:
            start_s, end_s = float(times_s[first]), float(times_s[last])
            crowding = usual_gap_s * (last - first) / max(end_s - start_s, _PAUSE_S)
            causes = [f"targets come {crowding:.1f} times as fast"] if not is_under(crowding, _CROWDED) else []
            causes = [*causes, *causes_between(assessment, start_s, end_s)][:2]
            what = f"A spike against the rest of the level, where players lose {ratio:.1f} times as many points"
            # Over a whole stretch the lost points are proof enough; a shorter spike needs stumbles.
            least = (Severity.WARNING if ratio >= _STEEP_RATIO else Severity.INFO) if last - first >= STRETCH else None
            most = Severity.WARNING if causes else Severity.INFO
            yield Suspect(
                kind="spike", start_s=start_s, end_s=end_s, cause=_because(what, causes), at_least=least, at_most=most
            )


def _because(what: str, causes: Sequence[str]) -> str:
    return f"{what}: {', and '.join(causes)}." if causes else f"{what}, for no known cause."


def _costliest(losses: Floats, start: int, end: int, usual: float) -> tuple[int, int]:
    """The first and the last of the run of targets, within these, that most exceeds the mark of a spike."""
    sums = np.r_[0, np.cumsum(losses[start:end] - _SPIKE_RATIO * usual)]
    after = max(int(np.argmax(sums - np.minimum.accumulate(sums))), 1)
    return start + int(np.argmin(sums[:after])), start + after - 1


def stumbles(times_s: Floats, players: Sequence[PlayerResults], assessment: Assessment | None) -> Iterator[Suspect]:
    """Targets that many runs lose. As no pattern is to blame, that may be the simulation's fault: it is only info."""
    runs = [
        run.result.targets["judgement"][: len(times_s)] != Judgement.GOOD for player in players for run in player.runs
    ]
    lost = np.mean(runs, axis=0)
    often_s = times_s[~is_under(lost, float(np.median(lost)) + _LOST_SHARE)] if len(lost) else times_s
    for group in np.split(often_s, np.flatnonzero(is_over(np.diff(often_s), _JOIN_S)) + 1) if len(often_s) else ():
        start_s, end_s = float(group[0]), float(group[-1])
        cause = _because("Players stumble here", causes_between(assessment, start_s, end_s))
        yield Suspect(kind="stumble", start_s=start_s, end_s=end_s, cause=cause, at_most=Severity.INFO)
