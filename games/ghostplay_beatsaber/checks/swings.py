"""A hand's notes as swings, grouped as the simulated player groups them."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ghostplay import Table
from ghostplay.swings import TOGETHER_S, swing_ends
from ghostplay.thresholds import TOLERANCE, is_over
from ghostplay_beatsaber.checks.grid import Block, unit

FOLLOW_CELLS = 2.0  # how far beyond its last note a swing carries the saber's tip
FRESH_S = 1.5  # after such a pause any swing may come, and a dot is cut downwards


@frozen
class Swing:
    blocks: Sequence[Block]  # in the order that the saber meets them
    entry: complex  # its direction at the first note
    exit: complex  # and at the last
    is_free: bool  # nothing says which way it goes, so the directions are only the natural ones
    start_s: float
    end_s: float

    @property
    def first(self) -> Block:
        return self.blocks[0]

    @property
    def last(self) -> Block:
        return self.blocks[-1]

    @property
    def hand(self) -> int:
        return self.first.hand

    def towards(self, cell: complex) -> complex:
        """The direction from where it leaves the saber to a cell."""
        return unit(cell - self.last.cell - FOLLOW_CELLS * self.exit) or -self.exit


def swings_of(blocks: Sequence[Block], strikes: Table) -> list[Swing]:
    """`blocks` and `strikes` are the same targets, those of one hand."""
    swings, ends = list[Swing](), swing_ends(strikes)
    for first, end in zip(np.r_[0, ends].tolist(), ends.tolist(), strict=False):
        swings.append(swing_after(swings[-1] if swings else None, blocks[first:end]))
    return swings


def swing_after(earlier: Swing | None, blocks: Sequence[Block]) -> Swing:
    """One swing through these blocks. A dot goes the way that is natural after the hand's last swing."""
    start_s, end_s = blocks[0].time_s, blocks[-1].time_s
    natural = earlier.towards(blocks[0].cell) if earlier and not is_over(start_s - earlier.end_s, FRESH_S) else -1j
    if len(blocks) == 1:
        heading = blocks[0].arrow or natural
        return Swing(blocks, heading, heading, not blocks[0].arrow, start_s, end_s)
    arrows = [block.arrow for block in blocks if block.arrow]
    path = unit(blocks[-1].cell - blocks[0].cell)
    is_free = not arrows and not (path and is_over(end_s - start_s, TOGETHER_S))
    if is_free and (path * natural.conjugate()).real < 0:
        path = -path
    heading = arrows[0] if arrows else path or natural
    blocks = sorted(
        blocks, key=lambda block: ((block.time_s - start_s + TOLERANCE) // TOGETHER_S, (block.cell / heading).real)
    )
    last_step = unit(blocks[-1].cell - blocks[-2].cell)
    is_onward = (last_step * heading.conjugate()).real > 0
    exit = blocks[-1].arrow or (last_step if is_onward else arrows[-1] if arrows else heading)
    return Swing(blocks, heading, exit, is_free, start_s, end_s)
