"""Parsing beatmap schema v4, whose objects point into lists of shared data, and whose tempo is in the audio data.

A `Chart` is one level's parsed file: its tempo, and a structured array for each kind of object.
"""

from collections.abc import Mapping

import numpy as np

from ghostplay import FileError
from ghostplay.reading import Entry, entries, number, numbers
from ghostplay_beatsaber.maps import v3
from ghostplay_beatsaber.maps.chart import BPM_RANGE, Chart, read_table
from ghostplay_beatsaber.maps.njs import read_njs_changes
from ghostplay_beatsaber.maps.rotations import make_rotations
from ghostplay_beatsaber.tempo import Tempo

KEYS = {"colorNotesData", "bombNotesData", "obstaclesData", "njsEvents"}  # any of these marks a file as v4

# For each of v3's keys, the key in v4's data for the tail.
_ARC_TAIL_KEYS = {"tx": "x", "ty": "y", "tc": "d"}
_CHAIN_TAIL_KEYS = {"tx": "tx", "ty": "ty", "sc": "c", "s": "s"}


def read_chart(document: Entry, tempo: Tempo) -> Chart:
    """Parse a v4 beatmap file, by converting each list to v3's layout."""
    # The index "i" is for an object's data, "hi" and "ti" for an arc's head and tail, and "ci" for a chain's shape.
    arc_heads = join_data(document, "arcs", "hi", "colorNotesData")
    chain_heads = join_data(document, "chains", "i", "colorNotesData")
    items = {
        "notes": join_data(document, "colorNotes", "i", "colorNotesData"),
        "bombs": join_data(document, "bombNotes", "i", "bombNotesData"),
        "walls": join_data(document, "obstacles", "i", "obstaclesData"),
        "arcs": _merge_tails(arc_heads, join_data(document, "arcs", "ti", "colorNotesData"), _ARC_TAIL_KEYS),
        "chains": _merge_tails(chain_heads, join_data(document, "chains", "ci", "chainsData"), _CHAIN_TAIL_KEYS),
    }
    rotations = join_data(document, "spawnRotations", "i", "spawnRotationsData")
    # "b" is the beat and "r" the angle. "t" is above 0 for a late rotation, which spares the objects at its own beat.
    rotation_times_s = tempo.seconds_at(numbers(rotations, "b"))
    return Chart(
        tempo=tempo,
        rotations=make_rotations(rotation_times_s, numbers(rotations, "r"), numbers(rotations, "t") > 0),
        njs_changes=read_njs_changes(join_data(document, "njsEvents", "i", "njsEventData"), tempo),
        **{
            table: read_table(name, items[table], dtype, keys | {"yaw_deg": "r"}, tempo)
            for table, (name, dtype, keys) in v3.LISTS.items()
        },
    )


def read_tempo(audio: Entry) -> Tempo | None:
    """Read the tempo from an audio data file of v2 or v4.

    The file lists regions, each of which maps a range of audio samples to a range of beats. Return None if no region
    has any length, and raise FileError if the sample rate is invalid.
    """
    if "_regions" in audio:
        regions = entries(audio, "_regions")
        rate_hz = number(audio, "_songFrequency")
        keys = ("_startSampleIndex", "_endSampleIndex", "_startBeat", "_endBeat")
    else:
        regions = entries(audio, "bpmData")
        rate_hz = number(audio, "songFrequency")
        keys = ("si", "ei", "sb", "eb")
    spans = np.column_stack([numbers(regions, key) for key in keys])
    spans = spans[(spans[:, 1] - spans[:, 0] >= 1) & (spans[:, 3] > spans[:, 2])]
    if not len(spans):
        return None
    if rate_hz < 1:
        raise FileError(f"the song's sample rate must be above 0, not {rate_hz:g}")
    start_sample, end_sample, start_beat, end_beat = spans[np.argsort(spans[:, 2], kind="stable")].T
    bpm = 60 * (end_beat - start_beat) * rate_hz / (end_sample - start_sample)
    return Tempo(start_beat, start_sample / rate_hz, bpm.clip(*BPM_RANGE))


def join_data(document: Entry, name: str, index_key: str, data_name: str) -> list[Entry]:
    """Merge each object of the list `name` with the entry of the list `data_name` that its `index_key` points to.

    Raise FileError if an index is out of range.
    """
    items = entries(document, name)
    data = entries(document, data_name)
    indices = numbers(items, index_key).astype(np.int64)
    invalid = indices[(indices < 0) | (indices >= len(data))]
    if len(invalid):
        raise FileError(f"{name} points to entry {invalid[0]} of {data_name}, which has {len(data)}")
    return [item | data[index] for item, index in zip(items, indices.tolist(), strict=True)]


def _merge_tails(heads: list[Entry], tails: list[Entry], keys: Mapping[str, str]) -> list[Entry]:
    """Combine each arc's or chain's head and tail into one object with v3's keys.

    `keys` maps each v3 key to the key that the tail has it under. The head's beat and rotation, "hb" and "hr", become
    "b" and "r".
    """
    return [
        head | {"b": head.get("hb"), "r": head.get("hr")} | {key: tail.get(source) for key, source in keys.items()}
        for head, tail in zip(heads, tails, strict=True)
    ]
