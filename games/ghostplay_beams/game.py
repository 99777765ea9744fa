"""BEAMS in the Game role."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

import ghostplay as gp
from ghostplay_beams import files, stances, views
from ghostplay_beams.maze import LASER, USUAL_SPEED_M_S, Corridor, Maze

# The ranges of a designer's lasers: height, side, tilt and turn.
_LOWEST, _HIGHEST = np.array([0.9, -0.8, -90, -45]), np.array([1.9, 0.8, 90, 45])
_ROOM_M, _FEWEST_STANCES, _TRIES = 0.2, 0.12, 1000  # a fair laser leaves this much room in this share of the stances


@frozen(kw_only=True)
class Beams(
    Corridor,
    gp.Game,
    gp.SupportsWrite,
    gp.SupportsBusySpans,
    gp.SupportsSuspects,
    gp.SupportsScene,
    gp.SupportsCompose,
    gp.SupportsRandomChord,
):
    """Its settings are the corridor's, and every level that it reads carries them to the simulator."""

    display_name = "BEAMS"
    example = Path(__file__).with_name("example")

    def recognise(self, path: Path) -> float:
        return files.recognise_map(path)

    def read(self, path: Path) -> gp.LevelSet:
        return files.read_map(path, self)

    def write(self, levels: gp.LevelSet, folder: Path) -> None:
        files.write_map(levels, folder)

    def observe(self, state: gp.State) -> gp.Observation:
        return views.observe(Maze.expect(state.level), state.time_s)

    def busy_spans_s(self, level: gp.Level, player: gp.Player) -> gp.Floats:
        return views.busy_spans_s(Maze.expect(level))

    def suspects(self, level: gp.Level) -> Iterable[gp.Suspect]:
        return stances.suspects_in(Maze.expect(level))

    def scene(self, level: gp.Level, player: gp.Player) -> gp.Scene:
        return views.scene_of(Maze.expect(level))

    def compose(self, difficulty: str, chords: Mapping[float, gp.Chord], song: gp.Song) -> gp.Level:
        lasers = np.array([(round(time_s, 6), *laser) for time_s, chord in chords.items() for laser in chord], LASER)
        return Maze.of(difficulty, lasers, self, rank=0, bpm=song.bpm, speed_m_s=USUAL_SPEED_M_S)

    def random_chord(self, rng: np.random.Generator) -> gp.Chord:
        for _ in range(_TRIES):
            laser = tuple(rng.uniform(_LOWEST, _HIGHEST).round(2).tolist())
            (clear,) = stances.clear_stances(self.rods(np.array([(0, *laser)], LASER), USUAL_SPEED_M_S), self, _ROOM_M)
            if clear.mean() >= _FEWEST_STANCES:
                return (laser,)
        raise gp.ConfigError("the corridor that the settings of beams describe leaves no room beside any laser")

    def traits(self, chord: gp.Chord) -> Mapping[str, float]:
        """An angle counts by its size, as the paper's transverseness does."""
        height, side, tilt, turn = ((np.mean(chord, axis=0) - _LOWEST) / (_HIGHEST - _LOWEST)).tolist()
        return {"height": height, "side": side, "tilt": abs(2 * tilt - 1), "turn": abs(2 * turn - 1)}
