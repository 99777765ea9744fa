"""Rules of the ranking criteria for notes and the patterns that they form.

A rule yields a `Problem` for each thing that is wrong. Its keyword arguments are the settings that a list may change.
A swing is one stroke of a saber, through one or more notes. A cell is the complex number `column + 1j * row`, and a
direction is a complex number of length 1.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import Severity
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.beatmap import Direction, is_on_grid
from ghostplay_beatsaber.checks.grid import SAME_TIME_S, angle_deg, describe, hand_side, is_note
from ghostplay_beatsaber.criteria.files import LevelData
from ghostplay_beatsaber.criteria.rules.problem import Problem, problems_at

_SAME_DIRECTION_DEG = 22.5  # half the step between two of the eight arrows
_UP = 1j


def patterns(level: LevelData, *, kinds: tuple[str, ...] = (), strict: bool = False) -> Iterator[Problem]:
    """Forbid the patterns that a playtest reports under some kinds of finding, such as "handclap".

    A place that the playtest grades as info is left to a person, unless `strict` is set. One that it reports only if
    simulated players fail there is ignored, so that no criterion depends on the random seed.
    """
    for suspect in level.suspects:
        if suspect.kind in kinds and suspect.at_least is not None:
            is_doubtful = suspect.at_least == Severity.INFO and not strict
            yield Problem(suspect.cause.rstrip("."), suspect.start_s, is_doubtful, suspect.kind)


def on_grid(level: LevelData) -> Iterator[Problem]:
    """Require that notes, bombs, arcs and chains have a cell, a direction and a colour of the unmodded game."""
    chart = level.chart
    tables = {"A note": chart.notes, "A bomb": chart.bombs, "An arc": chart.arcs, "A chain": chart.chains}
    for name, objects in tables.items():
        is_valid = is_on_grid(objects)
        if objects is not chart.bombs:
            is_valid &= np.isin(objects["colour"], (0, 1))
        yield from problems_at(objects[~is_valid], f"{name} has a position, direction or colour that the game lacks")


def angle_offsets(level: LevelData, *, dot_step_deg: float = 45.0) -> Iterator[Problem]:
    """Forbid an angle offset on an arrow, and allow a dot only multiples of one angle."""
    notes = level.chart.notes
    offsets_deg = notes["angle_offset_deg"]
    is_dot = notes["direction"] == Direction.ANY
    is_off_step = offsets_deg % dot_step_deg != 0 if dot_step_deg else offsets_deg != 0
    yield from problems_at(notes[~is_dot & (offsets_deg != 0)], "An arrow ({cell}) has an angle offset")
    yield from problems_at(
        notes[is_dot & is_off_step], f"A dot's angle offset ({{cell}}) is not a multiple of {dot_step_deg:g} degrees"
    )


def window_snap(level: LevelData) -> Iterator[Problem]:
    """Require that the two arrows of a slanted window come at once, as only then does the game turn them into line.

    A window is two notes of one swing with a gap between them. It is slanted if their line is none of the eight
    directions of an arrow.
    """
    for swing in level.analysis.swings():
        if len(swing.blocks) != 2 or not is_over(swing.end_s, swing.start_s):
            continue
        first, second = swing.blocks
        step = second.cell - first.cell
        is_slanted = 0 != abs(step.real) != abs(step.imag) != 0
        has_like_arrows = first.arrow != 0 and second.arrow != 0 and angle_deg(first.arrow, second.arrow) == 0
        if is_slanted and has_like_arrows:
            yield Problem(
                f"The window from {describe(first)} is slanted, but its notes do not come at once", swing.start_s
            )


def doubles(level: LevelData, *, max_fraction: float = 0.6) -> Iterator[Problem]:
    """Limit the fraction of the busier hand's swings that the other hand makes at the same time."""
    red, blue = level.analysis.hands
    count = sum(bool(blue.between(time_s - SAME_TIME_S, time_s + SAME_TIME_S)) for time_s in red.times_s)
    fraction = count / max(len(red.items), len(blue.items), 1)
    if fraction > max_fraction:
        yield Problem(f"{fraction:.0%} of its swings are doubles, which is over {max_fraction:.0%}")


def shrado_angles(level: LevelData, *, max_gap_s: float = 0.15) -> Iterator[Problem]:
    """Flag a swing down and inwards that is quickly followed, in another cell, by one straight up."""
    for first, second in level.analysis.swing_pairs():
        if not (first.last.arrow and second.first.arrow and is_note(first.last)):
            continue
        down_inwards = complex(-hand_side(first.hand), -1)
        is_pattern = max(angle_deg(first.exit, down_inwards), angle_deg(second.entry, _UP)) < _SAME_DIRECTION_DEG
        is_quick = not is_over(second.start_s - first.end_s, max_gap_s)
        if is_pattern and is_quick and first.last.cell != second.first.cell:
            yield Problem(f"A swing down and inwards leads quickly into {describe(second.first)}", second.start_s)


def stream_pauses(level: LevelData, *, max_gap_s: float = 0.075) -> Iterator[Problem]:
    """Flag a fast stream that skips one step and goes on. A stream has at most `max_gap_s` between its swings."""
    starts_s = np.unique([swing.start_s for swing in level.analysis.swings()])
    gaps_s = np.diff(starts_s)
    is_fast = ~is_over(gaps_s, max_gap_s) & is_over(gaps_s, SAME_TIME_S)
    for index in range(2, len(gaps_s) - 2):
        is_in_stream = is_fast[index - 2 : index].all() and is_fast[index + 1 : index + 3].all()
        if is_in_stream and 1.5 <= gaps_s[index] / gaps_s[index - 1] <= 2.5:
            yield Problem("A fast stream pauses for one step", float(starts_s[index + 1]))


def bomb_spacing(level: LevelData, *, min_s: float = 0.02) -> Iterator[Problem]:
    """Require some time between two bombs in one cell."""
    bombs = np.sort(level.chart.bombs, order=["column", "row", "time_s"])
    is_close = [
        first[1:] == second[1:] and is_under(second[0] - first[0], min_s)
        for first, second in itertools.pairwise(bombs[["time_s", "column", "row"]].tolist())
    ]
    yield from problems_at(bombs[1:][is_close], f"Two bombs ({{cell}}) are under {1000 * min_s:g} ms apart")
