"""Rules of the ranking criteria for arcs, the curves that lead a saber from a head to a tail.

A rule yields a `Problem` for each thing that is wrong. Its keyword arguments are the settings that a list may change.
"""

from collections.abc import Iterator

from ghostplay.reading import entries, number
from ghostplay.thresholds import is_over, is_under, window
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.checks.grid import SAME_TIME_S
from ghostplay_beatsaber.criteria.files import LevelData
from ghostplay_beatsaber.criteria.rules.problem import Problem, objects_at, problems_at
from ghostplay_beatsaber.maps.v4 import join_data

_PREFIXES = {"head": "", "tail": "tail_"}  # of the fields that describe each end

# By schema: the keys of an arc's beat, and of the multipliers that set how far it bulges at its head and its tail.
_MULTIPLIER_KEYS = {
    2: ("_headTime", "_headControlPointLengthMultiplier", "_tailControlPointLengthMultiplier"),
    3: ("b", "mu", "tmu"),
    4: ("hb", "m", "tm"),
}


def arc_ends(level: LevelData) -> Iterator[Problem]:
    """Require that an arc ends after it starts, and that neither end is on a bomb or a note of the other colour."""
    chart = level.chart
    arcs = chart.arcs
    yield from problems_at(arcs[~is_over(arcs["tail_time_s"], arcs["time_s"])], "An arc does not end after it starts")
    for arc in arcs:
        for end, prefix in _PREFIXES.items():
            place = (float(arc[f"{prefix}time_s"]), arc[f"{prefix}column"], arc[f"{prefix}row"])
            if (objects_at(chart.notes, *place)["colour"] != arc["colour"]).any():
                yield Problem(f"An arc's {end} is on a note of the other colour", place[0])
            if len(objects_at(chart.bombs, *place)):
                yield Problem(f"An arc's {end} is on a bomb", place[0])


def arc_notes(level: LevelData) -> Iterator[Problem]:
    """Require that an arc is attached to a note and follows its arrow, and that its hand is otherwise free."""
    notes_by_colour = {colour: level.chart.notes[level.chart.notes["colour"] == colour] for colour in (0, 1)}
    for arc in level.chart.arcs:
        notes = notes_by_colour.get(arc["colour"], level.chart.notes[:0])
        is_attached = False
        for end, prefix in _PREFIXES.items():
            time_s = float(arc[f"{prefix}time_s"])
            directions = objects_at(notes, time_s, arc[f"{prefix}column"], arc[f"{prefix}row"])["direction"]
            is_attached |= len(directions) > 0
            if ((directions != Direction.ANY) & (directions != arc[f"{prefix}direction"])).any():
                yield Problem(f"An arc's {end} does not follow its note's arrow", time_s)
        if not is_attached:
            yield Problem("An arc has no note of its colour at either end", float(arc["time_s"]))
        meanwhile = notes[window(notes["time_s"], arc["time_s"] + SAME_TIME_S, arc["tail_time_s"] - SAME_TIME_S)]
        yield from problems_at(meanwhile[:1], "A note ({cell}) comes during an arc of its colour")


def arc_overlap(level: LevelData, *, max_per_hand: float = 1.0) -> Iterator[Problem]:
    """Limit how many arcs one hand has at once."""
    for colour in (0, 1):
        arcs = level.chart.arcs[level.chart.arcs["colour"] == colour]
        for index, time_s in enumerate(arcs["time_s"].tolist()):
            count = 1 + int(is_over(arcs["tail_time_s"][:index], time_s + SAME_TIME_S).sum())
            if count > max_per_hand:
                yield Problem(f"One hand has {count} arcs at once", time_s)


def arc_multipliers(level: LevelData, *, low: float = 0.1, high: float = 1.5) -> Iterator[Problem]:
    """Limit the multipliers that set how far an arc bulges at each end."""
    beat_key, *keys = _MULTIPLIER_KEYS[level.schema]
    if level.schema == 4:
        arcs = join_data(level.document, "arcs", "ai", "arcsData")
    else:
        arcs = entries(level.document, "_sliders" if level.schema == 2 else "sliders")
    for arc in arcs:
        for end, key in zip(_PREFIXES, keys, strict=True):
            multiplier = number(arc, key)
            if is_under(multiplier, low) or is_over(multiplier, high):
                time_s = float(level.beatmap.tempo.seconds_at(number(arc, beat_key)))
                yield Problem(f"An arc's {end} multiplier, {multiplier:g}, is not from {low:g} to {high:g}", time_s)
