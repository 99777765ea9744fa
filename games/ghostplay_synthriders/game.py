"""Synth Riders in the Game role."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

import ghostplay as gp
from ghostplay_synthriders import reading, writing
from ghostplay_synthriders.composing import composed
from ghostplay_synthriders.flow import HIGHEST, LOWEST, WIDEST, HandFlow
from ghostplay_synthriders.goals import goals_of
from ghostplay_synthriders.suspects import suspects_in
from ghostplay_synthriders.track import Hand, Stage

_DOUBLES = 0.2


@frozen(kw_only=True)
class SynthRiders(
    Stage,
    gp.ChartedGame,
    gp.SupportsReadSong,
    gp.SupportsWrite,
    gp.SupportsFinishMap,
    gp.SupportsArchive,
    gp.SupportsCompose,
    gp.SupportsFlow,
    gp.SupportsRandomChord,
    gp.SupportsSuspects,
):
    """Its settings are the stage's, and every level that it reads carries them to the simulator."""

    display_name = "Synth Riders"
    example = Path(__file__).with_name("example")
    archive_suffix = ".synth"
    goal_kinds = ("touches", "paths", "hazards")

    recognise = staticmethod(reading.recognise_map)
    read_song = staticmethod(reading.read_song)
    write = staticmethod(writing.write_map)
    finish_map = staticmethod(writing.with_song)
    goals = staticmethod(goals_of)
    suspects = staticmethod(suspects_in)

    def read(self, path: Path) -> gp.LevelSet:
        return reading.read_map(path, self)

    def compose(self, difficulty: str, chords: Mapping[float, gp.Chord], song: gp.Song) -> gp.Level:
        return composed(difficulty, chords, song, self)

    def flow(self) -> gp.Flow:
        return HandFlow()

    def random_chord(self, rng: np.random.Generator) -> gp.Chord:
        """Each hand keeps to its own side."""
        hands = (Hand.RIGHT, Hand.LEFT) if rng.random() < _DOUBLES else (Hand(int(rng.integers(2))),)
        cells = rng.integers((1, LOWEST), (WIDEST + 1, HIGHEST), (len(hands), 2)).tolist()
        return tuple((hand.value, -x if hand else x, y) for hand, (x, y) in zip(hands, cells, strict=True))

    def traits(self, chord: gp.Chord) -> Mapping[str, float]:
        _, x, y = np.mean(chord, axis=0).tolist()
        return {"side": (x + WIDEST) / (2 * WIDEST), "height": (y - LOWEST) / (HIGHEST - LOWEST)}
