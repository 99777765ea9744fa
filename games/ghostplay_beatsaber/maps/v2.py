"""Beatmap schemas v1 and v2."""

import re

import numpy as np

from ghostplay import Table
from ghostplay.reading import Entry, entries, number, numbers
from ghostplay_beatsaber import extensions
from ghostplay_beatsaber.beatmap import ARC, BOMB, NOTE, WALL
from ghostplay_beatsaber.maps.chart import Chart, changing_tempo, table
from ghostplay_beatsaber.maps.turns import turns_of
from ghostplay_beatsaber.tempo import Tempo

KEYS = {"_notes", "_obstacles", "_events"}

_PLACE = {"time_s": "_time", "column": "_lineIndex", "row": "_lineLayer"}
_NOTE = _PLACE | {"colour": "_type", "direction": "_cutDirection"}
_WALL = _PLACE | {"duration_s": "_duration", "width": "_width", "height": "_height"}
_ARC = {
    "colour": "_colorType",
    "time_s": "_headTime",
    "column": "_headLineIndex",
    "row": "_headLineLayer",
    "direction": "_headCutDirection",
    "tail_time_s": "_tailTime",
    "tail_column": "_tailLineIndex",
    "tail_row": "_tailLineLayer",
    "tail_direction": "_tailCutDirection",
}
BOMB_TYPE = 3
_TEMPO_EVENT = 100
_OLD_TEMPO_EVENT = 10  # before schema 2.5; later a light
_ROTATION_EVENTS = 14, 15
_LAST_LIGHT_VALUE = 12
_FIRST_CHROMA_VALUE = 1_900_000_000  # from here up, a light's value is a command or a colour for Chroma
_WALL_SHAPES = {0: {"_lineLayer": 0, "_height": 5}, 1: {"_lineLayer": 2, "_height": 3}, 2: {}}  # by type

LISTS = {"notes": ("_notes", _NOTE), "bombs": ("_notes", _PLACE), "walls": ("_obstacles", _WALL)}  # that can be edited


def read_chart(document: Entry, bpm: float) -> Chart:
    events = _of_types(entries(document, "_events"), _TEMPO_EVENT, _OLD_TEMPO_EVENT, *_ROTATION_EVENTS)
    tempo = _old_tempo(events, bpm) if _is_before_2_5(document) else tempo_of(events, bpm)
    blocks = entries(document, "_notes")
    notes = table("_notes", blocks, NOTE, _NOTE, tempo)
    return Chart(
        tempo=tempo,
        notes=notes[notes["colour"] != BOMB_TYPE],
        bombs=table("_notes", _of_types(blocks, BOMB_TYPE), BOMB, _PLACE, tempo),
        walls=table(
            "_obstacles", [one | wall_shape(one) for one in entries(document, "_obstacles")], WALL, _WALL, tempo
        ),
        arcs=table("_sliders", entries(document, "_sliders"), ARC, _ARC, tempo),
        turns=_turns(_of_types(events, *_ROTATION_EVENTS), tempo),
    )


def tempo_of(events: list[Entry], bpm: float) -> Tempo:
    """Read the tempo events of schema 2.5 and later, which are the only ones that ChroMapper knows."""
    changes = _of_types(events, _TEMPO_EVENT)
    return changing_tempo(bpm, numbers(changes, "_time"), numbers(changes, "_floatValue"))


def _is_before_2_5(document: Entry) -> bool:
    """Tell whether the game takes the file for an old one, as it does if no version is stated."""
    version = re.match(r"\s*(\d{1,9})\.(\d{1,9})", str(document.get("_version")))
    return version is None or (int(version[1]), int(version[2])) < (2, 5)


def _old_tempo(events: list[Entry], bpm: float) -> Tempo:
    """Read tempo events whose BPM is their whole-number value.

    Editors went on stating old versions after type 10 became a light, so one with a light's value is a light.
    """
    changes = _of_types(events, _TEMPO_EVENT, _OLD_TEMPO_EVENT)
    values = numbers(changes, "_value")
    is_light_value = (values <= _LAST_LIGHT_VALUE) | (values >= _FIRST_CHROMA_VALUE)
    is_tempo = (numbers(changes, "_type") == _TEMPO_EVENT) | ~is_light_value
    changes_bpm = np.where(values != 0, values, numbers(changes, "_floatValue"))
    return changing_tempo(bpm, numbers(changes, "_time")[is_tempo], changes_bpm[is_tempo])


def _turns(events: list[Entry], tempo: Tempo) -> Table:
    """A value is one of eight angles, or for Mapping Extensions any from -360 to 360 with 1360 added."""
    values = numbers(events, "_value")
    by_deg = np.select(
        [np.isin(values, range(8)), np.abs(values - 1360) <= 360], [15 * (values - 3 - (values < 4)), values - 1360]
    )
    return turns_of(tempo.seconds_at(numbers(events, "_time")), by_deg, numbers(events, "_type") == _ROTATION_EVENTS[1])


def _of_types(items: list[Entry], *types: int) -> list[Entry]:
    return [items[index] for index in np.flatnonzero(np.isin(numbers(items, "_type"), types))]


def wall_shape(item: Entry) -> Entry:
    """What a wall's type stands for. One that stands for nothing has no height."""
    kind = int(number(item, "_type"))
    return _WALL_SHAPES.get(kind, extensions.wall_shape(kind) or {"_height": 0})
