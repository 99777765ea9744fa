"""Beatmap schema v3."""

from ghostplay.reading import Entry, entries, numbers
from ghostplay_beatsaber.beatmap import ARC, BOMB, CHAIN, NOTE, WALL
from ghostplay_beatsaber.maps.chart import Chart, changing_tempo, custom_data, table
from ghostplay_beatsaber.maps.njs import read_njs_changes
from ghostplay_beatsaber.maps.turns import turns_of

_PLACE = {"time_s": "b", "column": "x", "row": "y"}
_HEAD = _PLACE | {"colour": "c", "direction": "d"}
_TAIL = {"tail_time_s": "tb", "tail_column": "tx", "tail_row": "ty"}

# For each of a Chart's tables: the list's name in the file, the row type, and each field's key.
LISTS = {
    "notes": ("colorNotes", NOTE, _HEAD | {"angle_offset_deg": "a"}),
    "bombs": ("bombNotes", BOMB, _PLACE),
    "walls": ("obstacles", WALL, _PLACE | {"duration_s": "d", "width": "w", "height": "h"}),
    "arcs": ("sliders", ARC, _HEAD | _TAIL | {"tail_direction": "tc"}),
    "chains": ("burstSliders", CHAIN, _HEAD | _TAIL | {"slices": "sc", "squish": "s"}),
}
KEYS = {"colorNotes", "bombNotes", "obstacles", "basicBeatmapEvents"}


def read_chart(document: Entry, bpm: float) -> Chart:
    changes, rotations = entries(document, "bpmEvents"), entries(document, "rotationEvents")
    tempo = changing_tempo(bpm, numbers(changes, "b"), numbers(changes, "m"))
    return Chart(
        tempo=tempo,
        turns=turns_of(tempo.seconds_at(numbers(rotations, "b")), numbers(rotations, "r"), numbers(rotations, "e") > 0),
        njs_changes=read_njs_changes(entries(custom_data(document), "njsEvents"), tempo),  # for BeatToTheFuture
        **{
            kind: table(name, entries(document, name), dtype, keys, tempo)
            for kind, (name, dtype, keys) in LISTS.items()
        },
    )
