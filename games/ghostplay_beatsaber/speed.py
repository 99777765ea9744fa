"""Playing a level at another song speed, as the game's speed modifiers and its practice mode do.

A speed is the number of song seconds in one real second. The game moves everything by the song's clock. So the tempo
and the note jump speed (NJS) rise with the speed, the jump distance stays, and the reaction time falls.
"""

from typing import Any

import numpy as np
from attrs import asdict, evolve

from ghostplay import Level, Table
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.tempo import Tempo

SPEED_MODIFIERS = {"SS": 0.85, "FS": 1.2, "SF": 1.5}  # Slower Song, Faster Song, Super Fast Song


def at_speed(level: Level, speed: float) -> Beatmap:
    """Return a level that is set to be played at a speed. Its times are still those of the song."""
    beatmap = Beatmap.expect(level)
    return evolve(beatmap, conditions=evolve(beatmap.conditions, speed=speed))


def in_real_time(level: Level) -> Beatmap:
    """Return a level at normal speed that plays as this one does at its own speed. Every object keeps its beat."""
    beatmap = Beatmap.expect(level)
    conditions = beatmap.conditions
    speed = conditions.speed
    heights = None if conditions.heights is None else conditions.heights / (speed, 1)
    tables: dict[str, Any] = {  # the structured arrays of notes, walls and so on
        name: _divide_times(value, speed)
        for name, value in asdict(beatmap, recurse=False).items()
        if isinstance(value, np.ndarray) and value.dtype.names
    }
    return evolve(
        beatmap,
        **tables,
        first_s=beatmap.first_s / speed,
        last_s=beatmap.last_s / speed,
        tempo=_speed_up(beatmap.tempo, speed),
        editor_tempo=_speed_up(beatmap.editor_tempo, speed) if beatmap.editor_tempo else None,
        bpm=beatmap.bpm * speed,
        njs=beatmap.njs * speed,
        njs_curve=beatmap.njs_curve * (1 / speed, speed),  # its rows are (time, NJS)
        conditions=evolve(conditions, speed=1.0, start_s=conditions.start_s / speed, heights=heights),
    )


def _divide_times(objects: Table, speed: float) -> Table:
    """Return a copy of a structured array, with each field that is in seconds divided by the speed."""
    objects = objects.copy()
    for name in objects.dtype.names or ():
        if name.endswith("_s"):
            objects[name] /= speed
    return objects


def _speed_up(tempo: Tempo, speed: float) -> Tempo:
    """Return the tempo at which the same beats pass `speed` times as fast."""
    return Tempo(tempo.beats, tempo.times_s / speed, tempo.bpm * speed)
