"""What every beatmap schema comes down to, and the parts of reading that they share."""

from collections.abc import Mapping, Sequence

import numpy as np
from attrs import field, frozen

from ghostplay import FileError, Floats, Table
from ghostplay.reading import Entry, blaming, numbers
from ghostplay_beatsaber.beatmap import CHAIN
from ghostplay_beatsaber.limits import LONGEST_S, MOST_OBJECTS
from ghostplay_beatsaber.maps.turns import TURN
from ghostplay_beatsaber.tempo import Tempo

TEMPO_RANGE = (1e-3, 1e9)  # BPM; maps use absurd tempos to skip or freeze time


@frozen(eq=False, kw_only=True)
class Chart:
    """A beatmap file's content before any judgement of it. Objects may be off the grid."""

    tempo: Tempo
    notes: Table
    bombs: Table
    walls: Table
    arcs: Table
    chains: Table = field(factory=lambda: np.zeros(0, CHAIN))
    turns: Table = field(factory=lambda: np.zeros(0, TURN))  # which the objects' own `yaw_deg` leave out
    njs_changes: Floats = field(factory=lambda: np.zeros((0, 2)))  # (points, 2): a time, and what is added to the NJS


def custom_data(parent: Entry) -> Entry:
    """Return the custom data under either spelling. Mods keep any shape there, so another shape is no error."""
    data = parent.get("_customData") or parent.get("customData")
    return data if isinstance(data, dict) else {}


def table(name: str, items: Sequence[Entry], dtype: np.dtype[np.void], keys: Mapping[str, str], tempo: Tempo) -> Table:
    """Fill each field from its key, turn beats into seconds, and sort by time."""
    if len(items) > MOST_OBJECTS:
        raise FileError(f"{name} holds more than {MOST_OBJECTS:,} objects")
    rows = np.zeros(len(items), dtype)
    with blaming(name):
        for column, key in keys.items():
            rows[column] = numbers(items, key)
        if "duration_s" in keys:
            rows["duration_s"] = tempo.seconds_at(rows["time_s"] + rows["duration_s"]) - tempo.seconds_at(
                rows["time_s"]
            )
            rows["duration_s"] = rows["duration_s"].clip(max=LONGEST_S)
        for column in keys.keys() & {"time_s", "tail_time_s"}:
            rows[column] = _within_song(rows[column], tempo)
    return rows[np.argsort(rows["time_s"], kind="stable")]


def _within_song(beats: Floats, tempo: Tempo) -> Floats:
    times_s = tempo.seconds_at(beats)
    if len(far := beats[np.abs(times_s) > LONGEST_S]):
        raise FileError(f"an object at beat {far[0]:g} lies more than {LONGEST_S / 3600:g} hours from the start")
    return times_s


def changing_tempo(bpm: float, beats: Floats, changes_bpm: Floats) -> Tempo:
    """A song that starts at `bpm`. A change to 0 or less is no change."""
    order = np.argsort(beats, kind="stable")
    order = order[changes_bpm[order] > 0]
    starts, tempos = np.r_[0, beats[order].clip(min=0)], np.r_[bpm, changes_bpm[order]].clip(*TEMPO_RANGE)
    return Tempo(starts, np.r_[0, np.cumsum(np.diff(starts) * 60 / tempos[:-1])], tempos)
