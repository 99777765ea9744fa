"""Derive Synth Riders maps from Beat Saber maps, as training data for the GRU. Only one real map is available.

    python benchmarks/synthriders_maps.py DATA OUT

DATA has maps/. Each swing becomes a note at the place where it ends, so the hands move as they did in Beat Saber.
"""

from pathlib import Path

import numpy as np
from attrs import evolve

import ghostplay
from cli import make_parser

# By Beat Saber's cut direction, as x + yj. The last is a dot.
SWING_VECTORS = 1j, -1j, -1, 1, -0.7 + 0.7j, 0.7 + 0.7j, -0.7 - 0.7j, 0.7 - 0.7j, 0
# In cells of the Synth Riders grid.
LANE_WIDTH = 1.8
SWING_LENGTH = 1.4
MAX_SLIDER_GAP_S = 0.075  # closer notes are cut in one swing


def convert_chord(chord):
    """Convert a Beat Saber chord to at most one note for each hand, as (type, x, y)."""
    positions = {}
    for x, y, colour, direction in chord:
        note_type = 1 - colour  # the left hand is colour 0 in Beat Saber and type 1 here
        positions[note_type] = LANE_WIDTH * complex(x - 1.5, y - 0.8) + SWING_LENGTH * SWING_VECTORS[direction]
    return tuple(sorted((note_type, round(point.real), round(point.imag)) for note_type, point in positions.items()))


def convert_level(game, level, song):
    """Convert a Beat Saber level, keeping only the first chord of each slider."""
    chords = level.chords()
    times_s = np.array(sorted(chords))
    starts_swing = np.diff(times_s, prepend=-np.inf) > MAX_SLIDER_GAP_S
    swings = {time_s: convert_chord(chords[time_s]) for time_s in times_s[starts_swing]}
    difficulty = level.id.partition("/")[2].replace("ExpertPlus", "Master")
    return game.compose(difficulty, swings, song)


def main():
    """Write a Synth Riders map for each map that has a playable Standard level."""
    parser = make_parser(__doc__)
    parser.add_argument("out", type=Path, help="the folder to write")
    args = parser.parse_args()
    game = ghostplay.component("game", "synthriders")
    song = ghostplay.Song(title="", bpm=120, length_s=0, lead_s=0, moments_s=None, audio=b"", cover=b"")
    for index, path in enumerate(sorted((args.data / "maps").iterdir())):
        source = ghostplay.read_levels(path)
        levels = tuple(
            convert_level(game, level, song)
            for level in source.levels
            if level.series == "Standard" and not level.skipped and level.chords()
        )
        if levels:
            game.write(evolve(source, levels=levels), args.out / f"{index:04}")


if __name__ == "__main__":
    main()
