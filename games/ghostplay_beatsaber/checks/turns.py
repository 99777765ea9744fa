"""Lanes that turn too fast or too far; and what cannot be read off the grid where they turn, or where it is left."""

from collections.abc import Iterator

import numpy as np

from ghostplay import Severity, Suspect
from ghostplay.thresholds import is_over, is_under, window
from ghostplay_beatsaber.checks.reading import Reading, suspect

_TWIST_DEG = 30.0  # the arms go this far without the feet
_BRISK_DEG_S, _TOO_FAST_DEG_S = 120.0, 360.0
_IN_VIEW_DEG = 60.0  # about half of what a headset shows, and a glance
_OVER_S = 1.0  # turns one way within this long add up
_NEAR_S = 0.6  # a pattern's objects lie within this of its span
_WHEREVER = {"hot start", "short jump", "jump settings"}  # these are of time alone


def turns(reading: Reading) -> Iterator[Suspect]:
    """Each turn is measured from the notes of the last second."""
    times_s, yaws = reading.course.targets["time_s"], reading.course.targets["yaw_deg"]
    for index in np.flatnonzero(np.diff(yaws, prepend=0)).tolist():
        time_s, step = times_s[index], yaws[index] - (yaws[index - 1] if index else 0)
        if is_over(abs(step), _IN_VIEW_DEG):
            what = f"the next note comes from {abs(step):.0f} degrees to the {'right' if step > 0 else 'left'}"
            yield suspect("turn out of view", (time_s, time_s), what, Severity.WARNING)
        elif index:
            earlier = slice(min(window(times_s, time_s - _OVER_S, time_s).start, index - 1), index)
            ways_deg, gaps_s = np.abs(yaws[index] - yaws[earlier]), (time_s - times_s[earlier]).clip(1e-3)
            worst = int(np.argmax((ways_deg - _TWIST_DEG) / gaps_s))
            beyond_deg = ways_deg[worst] - _TWIST_DEG
            if is_under(gaps_s[worst], beyond_deg / _BRISK_DEG_S):
                what = f"the lanes turn by {ways_deg[worst]:.0f} degrees in {gaps_s[worst]:.2f} s"
                least = Severity.WARNING if is_under(gaps_s[worst], beyond_deg / _TOO_FAST_DEG_S) else None
                yield suspect("fast turn", (time_s - gaps_s[worst], time_s), what, least)


def on_one_grid(reading: Reading, suspects: Iterator[Suspect]) -> Iterator[Suspect]:
    """Mappers' patterns are for objects in the twelve cells of one set of lanes. Elsewhere the runs alone decide."""
    blocks, slabs = reading.course.blocks, reading.course.slabs
    if not (blocks["yaw_deg"].any() or blocks["is_off_grid"].any()):
        yield from suspects
        return
    for one in suspects:
        start_s, end_s = one.start_s - _NEAR_S, one.end_s + _NEAR_S
        near = blocks[window(blocks["time_s"], start_s, end_s)]
        yaws = {*near["yaw_deg"].tolist(), *slabs[reading.course.slabs_between(start_s, end_s)]["yaw_deg"].tolist()}
        if one.kind in _WHEREVER or ((len(yaws) <= 1 or one.kind == "parity break") and not near["is_off_grid"].any()):
            yield one
