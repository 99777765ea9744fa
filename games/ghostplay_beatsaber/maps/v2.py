"""Beatmap schemas v1 and v2."""

import numpy as np

from ghostplay import Table
from ghostplay.reading import Entry, entries, numbers
from ghostplay_beatsaber.beatmap import ARC, BOMB, NOTE, WALL
from ghostplay_beatsaber.maps.chart import Chart, changing_tempo, table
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
_BOMB_TYPE, _TEMPO_EVENT, _ROTATION_EVENTS = 3, 100, (14, 15)
_WALL_SHAPES = {0: {"_lineLayer": 0, "_height": 5}, 1: {"_lineLayer": 2, "_height": 3}, 2: {}}  # by type


def read_chart(document: Entry, bpm: float) -> Chart:
    events = _of_types(entries(document, "_events"), _TEMPO_EVENT, *_ROTATION_EVENTS)  # most are lights
    changes = _of_types(events, _TEMPO_EVENT)
    tempo = changing_tempo(bpm, numbers(changes, "_time"), numbers(changes, "_floatValue"))
    blocks = entries(document, "_notes")
    notes = table("_notes", blocks, NOTE, _NOTE, tempo)
    return Chart(
        tempo=tempo,
        notes=notes[notes["colour"] != _BOMB_TYPE],
        bombs=table("_notes", _of_types(blocks, _BOMB_TYPE), BOMB, _PLACE, tempo),
        walls=_walls(entries(document, "_obstacles"), tempo),
        arcs=table("_sliders", entries(document, "_sliders"), ARC, _ARC, tempo),
        rotations_s=tempo.seconds_at(numbers(_of_types(events, *_ROTATION_EVENTS), "_time")),
    )


def _of_types(items: list[Entry], *types: int) -> list[Entry]:
    return [items[index] for index in np.flatnonzero(np.isin(numbers(items, "_type"), types))]


def _walls(items: list[Entry], tempo: Tempo) -> Table:
    """Any other type is a height for Mapping Extensions, and is kept as one for `vetting` to find."""
    types = numbers(items, "_type").astype(np.int64).tolist()
    shapes = (_WALL_SHAPES.get(kind, {"_height": kind if kind >= 1000 else 0}) for kind in types)
    return table("_obstacles", [item | shape for item, shape in zip(items, shapes, strict=True)], WALL, _WALL, tempo)
