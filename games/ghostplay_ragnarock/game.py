"""Ragnarock in the Game role."""

import math
from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np

import ghostplay as gp
from ghostplay_ragnarock import observation, reading, recognising, writing
from ghostplay_ragnarock.chart import RUNE, Chart
from ghostplay_ragnarock.flow import DrumFlow
from ghostplay_ragnarock.rating import rating_of
from ghostplay_ragnarock.scene import scene_of
from ghostplay_ragnarock.ship import DRUMS, Ship
from ghostplay_ragnarock.suspects import suspects_in

_RANKS = 1, 10
_DOUBLES = 0.21  # their share of the rows in community maps


@attrs.frozen(kw_only=True)
class Ragnarock(
    Ship,
    gp.Game,
    gp.SupportsWrite,
    gp.SupportsBusySpans,
    gp.SupportsSuspects,
    gp.SupportsRate,
    gp.SupportsScene,
    gp.SupportsCompose,
    gp.SupportsFlow,
    gp.SupportsRandomChord,
):
    """Its settings are the ship's, and every level that it reads carries them to the simulator."""

    display_name = "Ragnarock"
    example = Path(__file__).with_name("example")
    cover_name = writing.COVER_NAME

    recognise = staticmethod(recognising.recognise_map)
    write = staticmethod(writing.write_map)
    observe = staticmethod(observation.observe)
    busy_spans_s = staticmethod(observation.busy_spans_s)
    suspects = staticmethod(suspects_in)
    scene = staticmethod(scene_of)

    def read(self, path: Path) -> gp.LevelSet:
        return reading.read_map(path, self)

    def rate(self, level: gp.Level) -> float:
        return rating_of(Chart.expect(level).runes["time_s"])

    def compose(self, difficulty: str, chords: Mapping[float, gp.Chord], song: gp.Song) -> gp.Level:
        runes = np.array([(time_s, drum) for time_s, chord in chords.items() for (drum,) in chord], RUNE)
        rank, length_s = round(np.clip(rating_of(np.sort(runes["time_s"])), *_RANKS)), math.ceil(song.length_s)
        return Chart.of(difficulty, runes, self, rank=rank, bpm=song.bpm, length_s=length_s)

    def flow(self) -> gp.Flow:
        return DrumFlow()

    def random_chord(self, rng: np.random.Generator) -> gp.Chord:
        drums = rng.choice(DRUMS, 1 + (rng.random() < _DOUBLES), replace=False)
        return tuple((drum,) for drum in sorted(drums.tolist()))

    def traits(self, chord: gp.Chord) -> Mapping[str, float]:
        return {"side": float(np.mean(chord)) / (DRUMS - 1)}
