"""Parsing version 3 of the beatmap file format.

A `Chart` is one level's parsed file: its tempo, and a structured array for each kind of object.
"""

from ghostplay.reading import Entry, entries, numbers
from ghostplay_beatsaber.beatmap import ARC, BOMB, CHAIN, NOTE, WALL
from ghostplay_beatsaber.maps.chart import Chart, build_tempo, custom_data, read_table
from ghostplay_beatsaber.maps.njs import read_njs_changes
from ghostplay_beatsaber.maps.rotations import make_rotations

KEYS = {"colorNotes", "bombNotes", "obstacles", "basicBeatmapEvents"}  # any of these marks a file as v3 or later

_POSITION_KEYS = {"time_s": "b", "column": "x", "row": "y"}
_HEAD_KEYS = _POSITION_KEYS | {"colour": "c", "direction": "d"}
_TAIL_KEYS = {"tail_time_s": "tb", "tail_column": "tx", "tail_row": "ty"}

# For each kind of object: the list's name in the file, the row type, and each field's key.
LISTS = {
    "notes": ("colorNotes", NOTE, _HEAD_KEYS | {"angle_offset_deg": "a"}),
    "bombs": ("bombNotes", BOMB, _POSITION_KEYS),
    "walls": ("obstacles", WALL, _POSITION_KEYS | {"duration_s": "d", "width": "w", "height": "h"}),
    "arcs": ("sliders", ARC, _HEAD_KEYS | _TAIL_KEYS | {"tail_direction": "tc"}),
    "chains": ("burstSliders", CHAIN, _HEAD_KEYS | _TAIL_KEYS | {"slices": "sc", "squish": "s"}),
}


def read_chart(document: Entry, bpm: float) -> Chart:
    """Parse a v3 beatmap file of a song that starts at `bpm`."""
    bpm_events = entries(document, "bpmEvents")
    rotations = entries(document, "rotationEvents")
    tempo = build_tempo(bpm, numbers(bpm_events, "b"), numbers(bpm_events, "m"))
    rotation_times_s = tempo.seconds_at(numbers(rotations, "b"))
    njs_events = entries(custom_data(document), "njsEvents")  # for the mod BeatToTheFuture
    return Chart(
        tempo=tempo,
        rotations=make_rotations(rotation_times_s, numbers(rotations, "r"), numbers(rotations, "e") > 0),
        njs_changes=read_njs_changes(njs_events, tempo),
        **{
            table: read_table(name, entries(document, name), dtype, keys, tempo)
            for table, (name, dtype, keys) in LISTS.items()
        },
    )
