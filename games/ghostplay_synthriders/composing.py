"""Building a level from generated notes, adding rails where one hand has a gap and walls where both do.

A rail is a curve that a hand follows from a note, stored as straight segments. A wall is an obstacle for the head. A
position is a complex number x + iy, in metres from the grid's centre.
"""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np

from ghostplay import Chord, Song, Table
from ghostplay_synthriders.track import CELL_M, NOTE, RAIL_SEGMENT, WALL, Stage, Track

# A note gets a rail if the same hand's next note follows within this range.
_MIN_RAIL_GAP_S = 0.8
_MAX_RAIL_GAP_S = 2.5

_RAIL_INTERVAL_S = 5.0  # the minimum time from the start of one rail to the next
_RELEASE_S = 0.35  # a rail ends this long before the hand's next note
_SEGMENTS_PER_RAIL = 6
_BULGE_M = 0.15  # a rail curves outwards by this much
_MIN_WALL_GAP_S = 2.6


def compose_track(difficulty: str, chords: Mapping[float, Chord], song: Song, stage: Stage) -> Track:
    """Build a level from `chords`, which maps each time in seconds to its notes, as (hand, x, y) in grid cells.

    `stage` holds the game's mode and dimensions, and is stored in the level.
    """
    times_s = sorted(chords)
    rows = [(time_s, hand, CELL_M * complex(x, y)) for time_s in times_s for hand, x, y in chords[time_s]]
    notes = np.array(rows, NOTE)
    rails = np.array(sorted(_generate_rails(notes), key=lambda segment: segment[0]), RAIL_SEGMENT)
    return Track.from_objects(difficulty, notes, rails, _generate_walls(times_s, song), song.bpm, stage)


def _generate_rails(notes: Table) -> Iterator[tuple[float, int, complex, float, complex, int]]:
    """Yield the segments of rails that lead from some notes towards the same hand's next note.

    Each is (start time, hand, start position, end time, end position, index of the rail's first note).
    """
    next_allowed_s = -np.inf
    for index, (time_s, hand, position) in enumerate(notes.tolist()):
        later = notes[index + 1 :]
        later = later[later["hand"] == hand]
        if not len(later) or time_s < next_allowed_s:
            continue
        next_s, _, next_position = later[0].tolist()
        gap_s = next_s - time_s
        if not _MIN_RAIL_GAP_S <= gap_s <= _MAX_RAIL_GAP_S:
            continue
        next_allowed_s = time_s + _RAIL_INTERVAL_S
        fractions = np.linspace(0, 1 - _RELEASE_S / gap_s, _SEGMENTS_PER_RAIL + 1)
        has_room = abs(position.real) < 3 * CELL_M
        bulge_m = -_BULGE_M * np.sign(hand - 0.5) * has_room  # to the right for the right hand, which is type 0
        positions = position + fractions * (next_position - position) + bulge_m * np.sin(np.pi * fractions)
        nodes = zip((time_s + fractions * gap_s).tolist(), positions.tolist(), strict=True)
        for (start_s, start), (end_s, end) in itertools.pairwise(nodes):
            yield start_s, hand, start, end_s, end, index


def _generate_walls(note_times_s: list[float], song: Song) -> Table:
    """Put a wall on the beat in the middle of each long gap between notes, alternately on the right and the left."""
    gaps_s = itertools.pairwise(note_times_s)
    middles_s = [(start_s + end_s) / 2 for start_s, end_s in gaps_s if end_s - start_s >= _MIN_WALL_GAP_S]
    times_s = song.seconds_at(song.beats_at(middles_s).round()).tolist()
    # The fields are time, kind (0 right, 1 left), position and rotation.
    return np.array([(time_s, index % 2, 0, 0) for index, time_s in enumerate(times_s)], WALL)
