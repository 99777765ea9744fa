"""The common form that every beatmap schema is parsed into, and the helpers that the parsers share.

A table is a NumPy structured array with one row per object. `blaming(name)` adds that name to any error raised inside
it.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from attrs import field, frozen

from ghostplay import FileError, Floats, Table
from ghostplay.reading import Entry, blaming, numbers
from ghostplay_beatsaber.beatmap import CHAIN
from ghostplay_beatsaber.limits import MAX_DURATION_S, MAX_OBJECTS
from ghostplay_beatsaber.maps.rotations import ROTATION
from ghostplay_beatsaber.tempo import Tempo

BPM_RANGE = (1e-3, 1e9)  # maps use absurd tempos to skip or freeze time


@frozen(eq=False, kw_only=True)
class Chart:
    """A beatmap file's content before validation, so objects may be off the grid."""

    tempo: Tempo
    notes: Table
    bombs: Table
    walls: Table
    arcs: Table
    chains: Table = field(factory=lambda: np.zeros(0, CHAIN))
    rotations: Table = field(factory=lambda: np.zeros(0, ROTATION))  # events that turn the lanes
    njs_changes: Floats = field(factory=lambda: np.zeros((0, 2)))  # (points, 2): a time, and what is added to the NJS


def custom_data(parent: Entry) -> Entry:
    """Return the custom data under either spelling. Mods store anything there, so a non-object counts as empty."""
    data = parent.get("_customData") or parent.get("customData")
    return data if isinstance(data, dict) else {}


def read_table(
    name: str, items: Sequence[Entry], dtype: np.dtype[np.void], keys: Mapping[str, str], tempo: Tempo
) -> Table:
    """Convert a list of JSON objects to a table in seconds, sorted by time.

    Raise FileError if there are too many objects, or if one lies beyond the longest song allowed.

    Args:
        name: The list's name in the file, for errors.
        items: Its objects, whose times are in beats.
        dtype: The type of the table's rows.
        keys: The JSON key of each field to fill.
        tempo: Converts the beats to seconds.
    """
    if len(items) > MAX_OBJECTS:
        raise FileError(f"{name} holds more than {MAX_OBJECTS:,} objects")
    rows = np.zeros(len(items), dtype)
    with blaming(name):
        for column, key in keys.items():
            rows[column] = numbers(items, key)
        if "duration_s" in keys:
            ends_s = tempo.seconds_at(rows["time_s"] + rows["duration_s"])
            rows["duration_s"] = (ends_s - tempo.seconds_at(rows["time_s"])).clip(max=MAX_DURATION_S)
        for column in keys.keys() & {"time_s", "tail_time_s"}:
            rows[column] = _to_seconds(rows[column], tempo)
    return rows[np.argsort(rows["time_s"], kind="stable")]


def _to_seconds(beats: Floats, tempo: Tempo) -> Floats:
    """Convert beats to seconds, and raise FileError if any lies beyond the longest song allowed."""
    times_s = tempo.seconds_at(beats)
    too_far = beats[np.abs(times_s) > MAX_DURATION_S]
    if len(too_far):
        hours = MAX_DURATION_S / 3600
        raise FileError(f"an object at beat {too_far[0]:g} lies more than {hours:g} hours from the start; remove it")
    return times_s


def build_tempo(bpm: float, change_beats: Floats, change_bpms: Floats) -> Tempo:
    """Build the tempo of a song that starts at `bpm` and then changes. A change to 0 BPM or less is ignored."""
    order = np.argsort(change_beats, kind="stable")
    order = order[change_bpms[order] > 0]
    starts = np.r_[0, change_beats[order].clip(min=0)]
    bpms = np.r_[bpm, change_bpms[order]].clip(*BPM_RANGE)
    return Tempo(starts, np.r_[0, np.cumsum(np.diff(starts) * 60 / bpms[:-1])], bpms)
