"""Rules of the ranking criteria for the light show.

A rule yields a `Problem` for each thing that is wrong. Its keyword arguments are the settings that a list may change.
A basic event switches one group of lights. Newer environments are lit by event boxes, whose effect is not modelled.
"""

from collections.abc import Iterator

import numpy as np

from ghostplay import Floats, Table
from ghostplay_beatsaber.criteria.files import LevelData, UndecidedError
from ghostplay_beatsaber.criteria.rules.problem import Problem, problems_at

# A basic event's value is 0 for off. Otherwise it is a colour (0, 4 or 8) plus an effect (1 to 4).
_FADES = (3, 7, 11)
_TRANSITIONS = (4, 8, 12)  # these blend in from the group's previous event


def light_count(level: LevelData, *, min_events: float = 11.0, min_per_beat: float = 0.0) -> Iterator[Problem]:
    """Require enough events that turn a light on, and enough light events of any kind for each beat of the song."""
    lights = level.lights
    on_count = int((lights.events["value"] > 0).sum()) + len(lights.box_times_s)
    if on_count < min_events:
        yield Problem(f"It has {on_count} of the {min_events:g} events that must turn a light on")
    elif min_per_beat:
        beats = max(level.beatmap.tempo.beat_at(level.map.song_length_s), 1)
        rate = (len(lights.events) + len(lights.box_times_s)) / beats
        if rate < min_per_beat:
            yield Problem(f"It has {rate:.2f} light events a beat, which is under {min_per_beat:g}")


def lit_bombs(
    level: LevelData, *, before_s: float = 0.25, fade_s: float = 1.0, min_brightness: float = 0.25
) -> Iterator[Problem]:
    """Require that some light is on at some time in the `before_s` up to each bomb. A fade lights for `fade_s`."""
    bombs = level.chart.bombs
    events = level.lights.events
    is_lit = np.zeros(len(bombs), bool)
    for group in np.unique(events["group"]):
        starts_s, ends_s = _lit_spans_s(events[events["group"] == group], fade_s, min_brightness)
        latest_ends_s = np.maximum.accumulate(np.r_[-np.inf, ends_s])
        is_lit |= latest_ends_s[np.searchsorted(starts_s, bombs["time_s"], "right")] > bombs["time_s"] - before_s
    if len(level.lights.box_times_s) and not is_lit.all():
        raise UndecidedError("Its event boxes may light the bombs, and their effect is not modelled")
    yield from problems_at(bombs[~is_lit], "A bomb ({cell}) comes in the dark")


def event_boxes(level: LevelData) -> Iterator[Problem]:
    """Leave a level with event boxes to a person, as each environment has its own groups of lights for them to name."""
    if len(level.lights.box_times_s):
        yield Problem("Its event boxes are not checked against the environment's lights", is_doubtful=True)


def _lit_spans_s(events: Table, fade_s: float, min_brightness: float) -> tuple[Floats, Floats]:
    """Return when each span of light starts and ends, in order, from the events of one group of lights."""
    times_s = events["time_s"]
    starts_s = np.where(np.isin(events["value"], _TRANSITIONS), np.r_[times_s[0], times_s[:-1]], times_s)
    ends_s = np.r_[times_s[1:], np.inf]
    ends_s = np.where(np.isin(events["value"], _FADES), np.minimum(ends_s, times_s + fade_s), ends_s)
    is_on = (events["value"] > 0) & (events["brightness"] >= min_brightness)
    return starts_s[is_on], ends_s[is_on]
