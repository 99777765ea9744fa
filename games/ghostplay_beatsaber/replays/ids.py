"""A note's id in a replay: its scoring type, column, row, colour and direction, as decimal digits."""

import numpy as np

from ghostplay import Table
from ghostplay_beatsaber.course.tables import BLOCK, Kind, max_points
from ghostplay_beatsaber.replays.recording import Outcome

# By scoring type: the kind, and whether an arc starts and ends there. Old files have 0 for a plain note.
_TYPES = {
    3: (Kind.NOTE, False, False),
    4: (Kind.NOTE, True, False),
    5: (Kind.NOTE, False, True),
    6: (Kind.CHAIN_HEAD, False, False),
    7: (Kind.LINK, False, False),
    8: (Kind.NOTE, True, True),
    9: (Kind.CHAIN_HEAD, False, True),
    10: (Kind.LINK, True, False),
    11: (Kind.CHAIN_HEAD, True, False),
    12: (Kind.CHAIN_HEAD, True, True),
}
_UNSCORED, _NO_DIRECTION = 2, 9  # a bomb's
_DIGITS = {"column": 1000, "row": 100, "colour": 10, "direction": 1}


def blocks_named(events: Table) -> Table:
    """As much of each event's BLOCK as its id tells. Of a bomb, only the time is sure."""
    blocks, ids = np.zeros(len(events), BLOCK), events["id"]
    blocks["time_s"] = events["time_s"]
    for name, unit in _DIGITS.items():
        blocks[name] = ids // unit % 10
    for scoring_type, facts in _TYPES.items():
        for name, fact in zip(("kind", "arc_head", "arc_tail"), facts, strict=True):
            blocks[name][ids // 10_000 == scoring_type] = fact
    blocks["kind"][(events["outcome"] == Outcome.BOMB) | (blocks["colour"] > 1)] = Kind.BOMB
    blocks["max_points"] = max_points(blocks)
    return blocks


def has_new_types(events: Table) -> bool:
    """Whether any has a scoring type that came with game 1.40."""
    return bool(np.isin(events["id"] // 10_000, range(8, 13)).any())


def ids_of(blocks: Table) -> Table:
    types = np.full(len(blocks), _UNSCORED)
    for scoring_type, (kind, arc_head, arc_tail) in _TYPES.items():
        types[(blocks["kind"] == kind) & (blocks["arc_head"] == arc_head) & (blocks["arc_tail"] == arc_tail)] = (
            scoring_type
        )
    digits = {name: blocks[name] for name in _DIGITS}
    digits["direction"] = np.where(blocks["kind"] == Kind.BOMB, _NO_DIRECTION, blocks["direction"])
    return np.asarray(10_000 * types + sum(unit * digits[name] for name, unit in _DIGITS.items()))
