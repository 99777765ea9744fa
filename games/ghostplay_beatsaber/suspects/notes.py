"""Notes that no swing can cut."""

from collections.abc import Iterator

import numpy as np

from ghostplay import Severity, Suspect, Table
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.tables import LEEWAY_DEG

_AT_ONCE_S, _LARGEST_STACK = 0.03, 6


def uncuttable(targets: Table) -> Iterator[Suspect]:
    for time_s in targets["time_s"][targets["colour"] == targets["idle_hand"]].tolist():
        yield _uncuttable(time_s, time_s, "it is red, and a OneSaber level has only the blue saber", Severity.ERROR)
    for hand, colour in enumerate(("red", "blue")):
        arrows = targets[(targets["colour"] == hand) & (targets["direction"] != Direction.ANY)]
        times_s, rolls_rad = arrows["time_s"], arrows["roll_rad"]
        for apart in range(1, _LARGEST_STACK):
            is_opposed = np.cos(rolls_rad[apart:] - rolls_rad[:-apart]) < np.cos(np.radians(2 * LEEWAY_DEG))
            for index in np.flatnonzero(is_opposed & (times_s[apart:] - times_s[:-apart] <= _AT_ONCE_S)):
                why = f"{colour} must go two ways at once"
                yield _uncuttable(float(times_s[index]), float(times_s[index + apart]), why, Severity.WARNING)


def _uncuttable(start_s: float, end_s: float, why: str, at_least: Severity) -> Suspect:
    cause = f"A note cannot be cut: {why}."
    return Suspect(kind="uncuttable", start_s=start_s, end_s=end_s, cause=cause, at_least=at_least)
