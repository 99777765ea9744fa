"""The laser-dodging game BEAMS, as the `Game` class through which Ghostplay reads, checks and builds its levels.

A `Maze` is one level. A chord is all the lasers at one time, each as (height, side, tilt, turn): its height and
sideways offset in metres, and its roll and yaw in degrees. A stance is one of a fixed set of positions that the
player's body can take. Each `Supports` base class declares an optional feature.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

import ghostplay as gp
from ghostplay_beams import files, observation
from ghostplay_beams.checks import run_checks
from ghostplay_beams.maze import DEFAULT_SPEED_M_S, LASER, Corridor, Maze
from ghostplay_beams.scene import build_scene
from ghostplay_beams.stances import find_safe_stances

# The range of a generated laser's height, side, tilt and turn.
_MIN_LASER = np.array([0.9, -0.8, -90, -45])
_MAX_LASER = np.array([1.9, 0.8, 90, 45])

# A generated laser must miss this fraction of all stances by this margin.
_MIN_SAFE_FRACTION = 0.12
_MARGIN_M = 0.2
_MAX_ATTEMPTS = 1000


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
    """BEAMS, in which the player dodges lasers with the whole body.

    Its settings are the fields of Corridor. Each level that it reads carries them to the simulator.
    """

    display_name = "BEAMS"
    example = Path(__file__).with_name("example")

    busy_spans_s = staticmethod(observation.busy_spans_s)  # when each laser is in view
    suspects = staticmethod(run_checks)  # the static checks, which flag possible problems

    def recognise(self, path: Path) -> float:
        """Return the confidence, from 0 to 1, that a path is a BEAMS map."""
        return files.recognise_map(path)

    def read(self, path: Path) -> gp.LevelSet:
        """Read beams.json."""
        return files.read_map(path, self)

    def write(self, levels: gp.LevelSet, folder: Path) -> None:
        """Write beams.json."""
        files.write_map(levels, folder)

    def observe(self, state: gp.State) -> gp.Observation:
        """Describe the lasers in view."""
        return observation.observe(Maze.expect(state.level), state.time_s)

    def scene(self, level: gp.Level, player: gp.Player) -> gp.Scene:
        """Draw the lasers."""
        return build_scene(Maze.expect(level))

    def compose(self, difficulty: str, chords: Mapping[float, gp.Chord], song: gp.Song) -> gp.Level:
        """Build a level from chords, keyed by time in seconds. Its lasers move at the default speed."""
        lasers = np.array([(round(time_s, 6), *laser) for time_s, chord in chords.items() for laser in chord], LASER)
        return Maze.from_lasers(difficulty, lasers, self, rank=0, bpm=song.bpm, speed_m_s=DEFAULT_SPEED_M_S)

    def random_chord(self, rng: np.random.Generator) -> gp.Chord:
        """Return a chord of one random laser that leaves room to dodge, by rejection sampling.

        Raise ConfigError if none is found in `_MAX_ATTEMPTS` tries.
        """
        for _ in range(_MAX_ATTEMPTS):
            laser = tuple(rng.uniform(_MIN_LASER, _MAX_LASER).round(2).tolist())
            segments = self.clip_lasers(np.array([(0, *laser)], LASER), DEFAULT_SPEED_M_S)
            (is_safe,) = find_safe_stances(segments, self, _MARGIN_M)
            if is_safe.mean() >= _MIN_SAFE_FRACTION:
                return (laser,)
        raise gp.ConfigError("the corridor leaves no room to dodge any laser; raise the setting beams.half_width_m")

    def traits(self, chord: gp.Chord) -> Mapping[str, float]:
        """Return a chord's mean height, side, tilt and turn, each scaled from 0 to 1 over a generated laser's range.

        An angle counts by its magnitude, as "transverseness" does in the BEAMS paper. So a flat laser has a tilt of 0,
        and one that lies straight across the corridor has a turn of 0.
        """
        height, side, tilt, turn = ((np.mean(chord, axis=0) - _MIN_LASER) / (_MAX_LASER - _MIN_LASER)).tolist()
        return {"height": height, "side": side, "tilt": abs(2 * tilt - 1), "turn": abs(2 * turn - 1)}
