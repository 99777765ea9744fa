"""Beatmap schemas v1 and v2."""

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
BOMB_TYPE, _TEMPO_EVENT, _ROTATION_EVENTS = 3, 100, (14, 15)
_WALL_SHAPES = {0: {"_lineLayer": 0, "_height": 5}, 1: {"_lineLayer": 2, "_height": 3}, 2: {}}  # by type

LISTS = {"notes": ("_notes", _NOTE), "bombs": ("_notes", _PLACE), "walls": ("_obstacles", _WALL)}  # that can be edited


def read_chart(document: Entry, bpm: float) -> Chart:
    events = _of_types(entries(document, "_events"), _TEMPO_EVENT, *_ROTATION_EVENTS)  # most are lights
    changes = _of_types(events, _TEMPO_EVENT)
    tempo = changing_tempo(bpm, numbers(changes, "_time"), numbers(changes, "_floatValue"))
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
