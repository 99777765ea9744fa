"""Swings that come too fast, go too slowly, or tire the arm."""

import itertools
import statistics
from collections.abc import Iterator

from ghostplay import Severity, Suspect
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber import words
from ghostplay_beatsaber.checks.grid import AT_ONCE_S, MIDDLE_LANE, TOP_ROW, is_note, side_of
from ghostplay_beatsaber.checks.reading import Reading, named, suspect
from ghostplay_beatsaber.checks.swings import Swing
from ghostplay_beatsaber.course.tables import LANE_M

_FAR_M, _SIDEWAYS_M_S = 1.0, 7.0
_FAST_M_S, _INHUMAN_M_S = 16.0, 28.0  # along the swing, where the blade does the work; ranked levels ask for 24
_FLICK_BPM, _FLICK_FROM_END_BPM = 350, 450  # effective: half a beat is one swing
_CROSSING_S, _RAPID_CROSSING_S, _CROSSING_LANES = 0.45, 0.2, 2
_SLIDER_S_A_CELL, _UNEVEN = 0.025, 1.4
_SKY_SWINGS, _SKY_GAP_S = 6, 0.6


def hurried(reading: Reading) -> Iterator[Suspect]:
    for earlier, swing in reading.successions():
        gap_s, step = max(swing.start_s - earlier.end_s, 1e-3), swing.first.cell - earlier.last.cell
        distance_m, at_least = abs(step) * LANE_M, None
        kind, what = "too far too fast", f"and {distance_m:.1f} m away from it"
        if _reaches_speed(distance_m, gap_s, _INHUMAN_M_S):
            at_least = Severity.WARNING
        elif bpm := _flick_bpm(earlier, swing):
            kind, at_least = "flick", Severity.INFO
            what = f"which is {bpm:.0f} effective BPM"
        elif crosses(earlier, swing) and not _is_beside_the_other(reading, swing):
            kind, what = "crossover", f"and {abs(step.real):.0f} lanes over, on the other hand's side"
            at_least = Severity.INFO if is_under(gap_s, _RAPID_CROSSING_S) else None
        elif is_in_reach(earlier, swing):
            continue
        what = f"{named(swing.first)} comes {reading.gap(earlier.end_s, swing.start_s)} after the last swing, {what}"
        yield suspect(kind, swing, what, at_least, Severity.ERROR if kind == "too far too fast" else Severity.WARNING)


def _flick_bpm(earlier: Swing, swing: Swing) -> float | None:
    """Return the effective BPM of two swings if it makes a flick."""
    for since_s, limit_bpm in (earlier.start_s, _FLICK_BPM), (earlier.end_s, _FLICK_FROM_END_BPM):
        if is_under(swing.start_s - since_s, 30 / limit_bpm):
            return 30 / max(swing.start_s - since_s, 1e-3)
    return None


def _reaches_speed(distance_m: float, gap_s: float, speed_m_s: float) -> bool:
    """Tell whether a hand must go far, at this speed or faster."""
    return not is_under(distance_m, _FAR_M) and not is_over(gap_s, distance_m / speed_m_s)


def crosses(earlier: Swing, swing: Swing) -> bool:
    """Whether a hand goes quickly far over to the other's side."""
    side, lane = side_of(swing.hand), swing.first.cell.real
    is_across = side * (lane - MIDDLE_LANE) < 0 and side * (earlier.last.cell.real - lane) >= _CROSSING_LANES
    return is_across and is_under(swing.start_s - earlier.end_s, _CROSSING_S)


def is_in_reach(earlier: Swing, swing: Swing) -> bool:
    gap_s, step_m = max(swing.start_s - earlier.end_s, 1e-3), (swing.first.cell - earlier.last.cell) * LANE_M
    sideways_m = abs((step_m / earlier.exit).imag)
    return not (_reaches_speed(abs(step_m), gap_s, _FAST_M_S) or _reaches_speed(sideways_m, gap_s, _SIDEWAYS_M_S))


def _is_beside_the_other(reading: Reading, swing: Swing) -> bool:
    """Both hands go to one side together, so the arms do not cross."""
    others = reading.hands[1 - swing.hand].between(swing.start_s - AT_ONCE_S, swing.start_s + AT_ONCE_S)
    return any(side_of(swing.hand) * (swing.first.cell - other.first.cell).real > 0 for other in others)


def sliders(reading: Reading) -> Iterator[Suspect]:
    for swing in reading.swings():
        if not is_over(swing.end_s - swing.start_s, AT_ONCE_S):
            continue
        notes = [*filter(is_note, swing.blocks)]
        steps = [(b.time_s - a.time_s, abs(b.cell - a.cell)) for a, b in itertools.pairwise(notes)]
        steps = [(gap_s, cells) for gap_s, cells in steps if is_over(gap_s, AT_ONCE_S / 2)]
        if not steps:
            continue
        if not any(cells for _, cells in steps):
            what = f"{named(swing.first)} is the first of {len(notes)} in one cell, to be cut in one slow swing"
            yield suspect("paul", swing, what, Severity.INFO)
            continue
        # A diagonal step counts as one cell, as it does in an editor.
        paces_s = [gap_s / max(round(cells), 1) for gap_s, cells in steps]
        if is_over(max(paces_s), _UNEVEN * min(paces_s)):
            what = (
                f"from {named(swing.first)} on, a cell takes {1000 * min(paces_s):.0f} to {1000 * max(paces_s):.0f} ms"
            )
            yield suspect("uneven slider", swing, what, Severity.INFO)
        elif is_over(pace_s := statistics.mean(paces_s), _SLIDER_S_A_CELL):
            what = f"from {named(swing.first)} on, a cell takes {1000 * pace_s:.0f} ms, and a free swing 25 at most"
            yield suspect("slow slider", swing, what, Severity.INFO)


def sky_streams(reading: Reading) -> Iterator[Suspect]:
    for hand, colour in zip(reading.hands, words.COLOURS, strict=True):
        for is_high, group in itertools.groupby(
            hand.items, lambda one: all(b.cell.imag >= TOP_ROW for b in one.blocks)
        ):
            run = list(group)
            is_leisurely = is_over(run[-1].start_s - run[0].start_s, _SKY_GAP_S * (len(run) - 1))
            if is_high and len(run) >= _SKY_SWINGS and not is_leisurely:
                what = f"{colour} stays in the top row for {len(run)} swings, which tires the shoulder"
                yield suspect("sky stream", (run[0].start_s, run[-1].end_s), what, Severity.INFO)
