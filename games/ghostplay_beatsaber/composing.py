"""A level from a designer's chords."""

from collections.abc import Mapping

import numpy as np
from attrs import evolve

from ghostplay import Chord, Song
from ghostplay_beatsaber.beatmap import NOTE, Beatmap
from ghostplay_beatsaber.course.jump import half_jump_s
from ghostplay_beatsaber.maps.info import Listing
from ghostplay_beatsaber.maps.v3 import LISTS
from ghostplay_beatsaber.tempo import Tempo

# The notes' speed in m/s, and how long they are in view.
_JUMPS = {"Easy": (10, 1.0), "Normal": (11, 0.9), "Hard": (13, 0.75), "Expert": (16, 0.65), "ExpertPlus": (18, 0.55)}


def composed(difficulty: str, chords: Mapping[float, Chord], song: Song) -> Beatmap:
    notes = np.array([(time_s, *note, 0, 0) for time_s in sorted(chords) for note in chords[time_s]], NOTE)
    listing = Listing(characteristic="Standard", difficulty=difficulty, file_name="")
    njs, in_view_s = _JUMPS.get(difficulty, _JUMPS["Hard"])
    beatmap = Beatmap(
        id=listing.id,
        series=listing.characteristic,
        rank=listing.rank,
        counts=dict.fromkeys(LISTS, 0) | {"notes": len(notes)},
        first_s=min(chords),
        last_s=max(chords),
        notes=notes,
        tempo=Tempo.steady(song.bpm),
        bpm=song.bpm,
        njs=float(njs),
    )
    short_s = in_view_s - float(half_jump_s(beatmap, np.array([njs], float))[0])
    return evolve(beatmap, jump_offset_beats=round(short_s * song.bpm / 60, 2))
