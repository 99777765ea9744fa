"""Grouping one hand's notes into saber swings.

A block is a note or a chain link (one of the slices that follow a chain's head). Its `cell` is the complex number
`column + 1j * row`. A direction is a complex number of length 1, and a block's `arrow` is its cut direction, or 0 if it
has none. The natural direction of a swing is from the end of the previous follow-through to its first block.
"""

import itertools
from collections.abc import Sequence

from attrs import frozen

from ghostplay import Table
from ghostplay.swings import TOGETHER_S, swing_ends
from ghostplay.thresholds import TOLERANCE, is_over, is_under
from ghostplay_beatsaber.checks.grid import GridBlock, unit
from ghostplay_beatsaber.tempo import Tempo

LONG_PAUSE_S = 1.5  # after such a pause any swing may come, and a dot is cut downwards

_FOLLOW_THROUGH_CELLS = 2.0  # how far beyond its last note a swing carries the saber's tip
_DOWN = -1j
# An arrow along a swing's path reads as a swing of its own after the first gap, or after the second if that is also
# a step of the music's rhythm.
_MAX_SLIDER_GAP_S = 0.2
_MAX_RHYTHMIC_SLIDER_GAP_S = 0.11
_RHYTHM_BEATS = 0.49  # half a beat, less an editor's rounding


@frozen
class Swing:
    """One swing of a saber, through one or more notes."""

    blocks: Sequence[GridBlock]  # in the order that the saber meets them
    entry: complex  # its direction at the first note
    exit: complex  # its direction at the last note
    is_free: bool  # it has only dots and may go any way, so `entry` and `exit` are just the natural directions
    start_s: float  # the time of the earliest block
    end_s: float  # the time of the latest

    @property
    def first(self) -> GridBlock:
        """The block that the saber meets first."""
        return self.blocks[0]

    @property
    def last(self) -> GridBlock:
        """The block that the saber meets last."""
        return self.blocks[-1]

    @property
    def hand(self) -> int:
        """0 for the red saber, and 1 for the blue."""
        return self.first.hand

    def direction_to(self, cell: complex) -> complex:
        """Return the direction from the end of the follow-through to a cell."""
        return unit(cell - self.last.cell - _FOLLOW_THROUGH_CELLS * self.exit) or -self.exit


def group_swings(blocks: Sequence[GridBlock], geometry: Table, grid: Tempo) -> list[Swing]:
    """Group one hand's blocks into swings. One swing takes a whole stack, slider or chain.

    Args:
        blocks: The hand's notes and chain links, in order of time.
        geometry: A structured array with one row per block, in the same order, giving its time, its position in metres
            and its cut direction. It decides how much one swing can cut.
        grid: The editor's beats.
    """
    swings: list[Swing] = []
    for first, end in itertools.pairwise([0, *swing_ends(geometry).tolist()]):
        splits = [
            index for index in range(first + 1, end) if _reads_as_new_swing(blocks[index - 1], blocks[index], grid)
        ]
        for start, stop in itertools.pairwise([first, *splits, end]):
            swings.append(make_swing(swings[-1] if swings else None, blocks[start:stop]))
    return swings


def _reads_as_new_swing(previous: GridBlock, block: GridBlock, grid: Tempo) -> bool:
    """Return whether players take an arrow for a new swing, although one slow swing could reach it from `previous`."""
    gap_s = block.time_s - previous.time_s
    if not block.arrow or not is_over(gap_s, _MAX_RHYTHMIC_SLIDER_GAP_S):
        return False
    gap_beats = grid.beat_at(block.time_s) - grid.beat_at(previous.time_s)
    return is_over(gap_s, _MAX_SLIDER_GAP_S) or not is_under(gap_beats, _RHYTHM_BEATS)


def make_swing(previous: Swing | None, blocks: Sequence[GridBlock]) -> Swing:
    """Create one swing through these blocks, which are in order of time. `previous` is the hand's last swing.

    The swing enters along its first arrow. With only dots, it follows the line through them: in order of time if they
    come one after another, and otherwise whichever way is closer to the natural direction. Dots in a single cell are
    cut in the natural direction, which is downwards for a first swing or after a long pause.

    The swing exits along its last block's arrow. If that block has none, it exits along the line between the last two
    blocks, unless that line turns back, in which case it keeps the direction of its last arrow or of its entry.
    """
    start_s = blocks[0].time_s
    end_s = blocks[-1].time_s
    natural = _DOWN
    if previous and not is_over(start_s - previous.end_s, LONG_PAUSE_S):
        natural = previous.direction_to(blocks[0].cell)
    if len(blocks) == 1:
        direction = blocks[0].arrow or natural
        return Swing(blocks, direction, direction, not blocks[0].arrow, start_s, end_s)

    arrows = [block.arrow for block in blocks if block.arrow]
    path = unit(blocks[-1].cell - blocks[0].cell)
    is_ordered_in_time = path != 0 and is_over(end_s - start_s, TOGETHER_S)  # TOGETHER_S counts as at once
    is_free = not arrows and not is_ordered_in_time
    if is_free and _dot(path, natural) < 0:
        path = -path
    entry = arrows[0] if arrows else path or natural
    # Sort by time, and simultaneous blocks by their position along the swing.
    blocks = sorted(
        blocks, key=lambda block: ((block.time_s - start_s + TOLERANCE) // TOGETHER_S, (block.cell / entry).real)
    )
    last_step = unit(blocks[-1].cell - blocks[-2].cell)
    if blocks[-1].arrow:
        exit = blocks[-1].arrow
    elif _dot(last_step, entry) > 0:
        exit = last_step
    else:
        exit = arrows[-1] if arrows else entry
    return Swing(blocks, entry, exit, is_free, start_s, end_s)


def _dot(a: complex, b: complex) -> float:
    """Return the dot product of two vectors in the plane."""
    return (a * b.conjugate()).real
