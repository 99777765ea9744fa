"""Swings that do not follow from one another."""

import bisect
import itertools
from collections.abc import Iterator, Sequence

from ghostplay import Severity, Suspect, Table
from ghostplay_beatsaber.suspects.swings import Swing, angle_deg

_SAME_WAY_DEG, _RIGHT_ANGLE_DEG = 50, 95
_RUSHED_RESET_S, _QUICK_RESET_S, _ANY_RESET_S = 0.25, 0.45, 0.8
_FAR_M, _FAST_M_S, _INHUMAN_M_S, _FLURRY_S = 1.0, 7.0, 20.0, 0.11
_AT_ONCE_S = 0.06
_SWING_M, _CLOSE_M = 0.6, 0.3  # how far the hand goes beyond a note, and how near two may come


def parity_breaks(swings: Sequence[Swing], bombs: Table) -> Iterator[Suspect]:
    for earlier, swing in itertools.pairwise(swings):
        gap_s, turn_deg = swing.start_s - earlier.end_s, angle_deg(earlier.heading, swing.heading)
        if not (earlier.heading and swing.heading) or gap_s > _ANY_RESET_S or turn_deg > _RIGHT_ANGLE_DEG:
            continue
        start, end = bombs["time_s"].searchsorted([earlier.end_s, swing.start_s])
        at_least = None
        if turn_deg < _SAME_WAY_DEG and start == end:  # with bombs between, the reset is meant
            at_least = (
                Severity.WARNING if gap_s < _RUSHED_RESET_S else Severity.INFO if gap_s < _QUICK_RESET_S else None
            )
        what = "goes the same way twice" if turn_deg < _SAME_WAY_DEG else "turns a right angle"
        cause = f"Parity break: {swing.colour} {what} in {gap_s:.2f} s, with no swing back between."
        at_most = Severity.ERROR if gap_s < _QUICK_RESET_S else Severity.WARNING
        yield Suspect(
            kind="parity break",
            start_s=earlier.start_s,
            end_s=swing.end_s,
            cause=cause,
            at_least=at_least,
            at_most=at_most,
        )


def leaps(swings: Sequence[Swing]) -> Iterator[Suspect]:
    for earlier, swing in itertools.pairwise(swings):
        gap_s, distance_m = swing.start_s - earlier.end_s, abs(swing.first - earlier.last)
        if distance_m >= _FAR_M and distance_m >= _FAST_M_S * gap_s:
            cause = f"Too far, too fast: {swing.colour} must cross {distance_m:.1f} m in {gap_s:.2f} s."
        elif gap_s < _FLURRY_S:
            cause = f"Too fast: {swing.colour} must swing again within {gap_s:.2f} s."
        else:
            continue
        at_least = Severity.WARNING if distance_m >= max(_INHUMAN_M_S * gap_s, _FAR_M) else None
        yield Suspect(
            kind="too far too fast", start_s=earlier.start_s, end_s=swing.end_s, cause=cause, at_least=at_least
        )


def crossovers(swings: Sequence[Swing], side: int) -> Iterator[Suspect]:
    """`side` is -1 for the left hand and 1 for the right."""
    for earlier, swing in itertools.pairwise(swings):
        gap_s, across_m = swing.start_s - earlier.end_s, side * (earlier.last - swing.first).real
        if side * swing.first.real < 0 and across_m >= _FAR_M and gap_s < _QUICK_RESET_S:
            cause = f"Crossover: {swing.colour} must go {across_m:.1f} m, to the other hand's side, in {gap_s:.2f} s."
            yield Suspect(
                kind="crossover", start_s=swing.start_s, end_s=swing.end_s, cause=cause, at_most=Severity.WARNING
            )


def handclaps(left: Sequence[Swing], right: Sequence[Swing]) -> Iterator[Suspect]:
    starts_s = [swing.start_s for swing in right]
    for red in left:
        first, last = (bisect.bisect(starts_s, red.start_s + slack_s) for slack_s in (-_AT_ONCE_S, _AT_ONCE_S))
        for blue in right[first:last]:
            if not (red.heading and blue.heading) or angle_deg(red.heading, blue.heading) < 30:
                continue
            if _meet(red.last, red.heading, blue.last, blue.heading):
                head_on = angle_deg(red.heading, blue.heading) > 150
                cause, at_least = "swing into each other", Severity.WARNING if head_on else None
            elif _meet(red.first, -red.heading, blue.first, -blue.heading):
                cause, at_least = "must wind up in the same place", None
            else:
                continue
            yield Suspect(
                kind="handclap",
                start_s=min(red.start_s, blue.start_s),
                end_s=max(red.end_s, blue.end_s),
                cause=f"Handclap: the two hands {cause}.",
                incident="handclap",
                at_least=at_least,
                at_most=Severity.WARNING,  # it costs no points, and people learn to pass one hand over the other
            )


def _meet(a: complex, a_heading: complex, b: complex, b_heading: complex) -> bool:
    gap, closing = b - a, _SWING_M * (a_heading - b_heading)
    share = min((gap / closing).real, 1.0)
    return share > 0 and abs(gap - share * closing) < _CLOSE_M
