"""A note's id in a replay: `10000 * scoring type + 1000 * column + 100 * row + 10 * colour + direction`.

The recorder adds up the map's raw values. On the plain grid each is one digit of the id. A value of Mapping
Extensions, or a chain's tail outside the grid, spills into other digits, and only the map can explain such an id.
"""

import numpy as np

from ghostplay import Table
from ghostplay_beatsaber.beatmap import MIRRORED_DIRECTIONS, Direction, is_on_grid
from ghostplay_beatsaber.course.tables import BLOCK, Kind, max_points
from ghostplay_beatsaber.extensions import is_angle, mirrored_angles, mirrored_columns
from ghostplay_beatsaber.replays.recording import Outcome

TYPE_UNIT = 10_000
PLAIN_TYPE, LINK_TYPE = 3, 7
_UNTYPED = 0  # every note's type in a file from before game 1.20
_BOMB_TYPE = 2
FIRST_COMBINED_TYPE = 8  # this and those above it came with game 1.40

# By scoring type: the kind, and whether an arc starts and ends there.
_TYPES = {
    PLAIN_TYPE: (Kind.NOTE, False, False),
    4: (Kind.NOTE, True, False),
    5: (Kind.NOTE, False, True),
    6: (Kind.CHAIN_HEAD, False, False),
    LINK_TYPE: (Kind.LINK, False, False),
    8: (Kind.NOTE, True, True),
    9: (Kind.CHAIN_HEAD, False, True),
    10: (Kind.LINK, True, False),
    11: (Kind.CHAIN_HEAD, True, False),
    12: (Kind.CHAIN_HEAD, True, True),
}
NOTE_TYPES = (_UNTYPED, *(number for number, (kind, _, _) in _TYPES.items() if kind != Kind.LINK))
LINK_TYPES = tuple(number for number, (kind, _, _) in _TYPES.items() if kind == Kind.LINK)

_DIGITS = {"column": 1000, "row": 100, "colour": 10, "direction": 1}
_BOMB_COLOURS = 3, 9  # as a digit; recorders give a bomb the colour 3 or -1
_LEFTMOST_TAIL = -3  # a chain's tail in a column from here to 6 leaves the link's type readable


def types_of(blocks: Table) -> Table:
    """Return each block's scoring type, as game 1.40 gives it."""
    types = np.full(len(blocks), _BOMB_TYPE)
    for number, (kind, arc_head, arc_tail) in _TYPES.items():
        types[(blocks["kind"] == kind) & (blocks["arc_head"] == arc_head) & (blocks["arc_tail"] == arc_tail)] = number
    return types


def ids_of(blocks: Table, left_handed: bool) -> Table:
    """Return the id that the recorder gives each block. The blocks' colours are those that the player sees."""
    columns = blocks["raw_column"]
    directions = blocks["raw_direction"]
    if left_handed:
        columns = mirrored_columns(columns)
        arrows = np.where(directions <= Direction.ANY, MIRRORED_DIRECTIONS.take(directions, mode="clip"), directions)
        directions = np.where(is_angle(directions), mirrored_angles(directions), arrows)
    values = {"column": columns, "row": blocks["raw_row"], "colour": blocks["colour"], "direction": directions}
    return np.asarray(TYPE_UNIT * types_of(blocks) + sum(unit * values[name] for name, unit in _DIGITS.items()))


def blocks_of_types(types: Table) -> Table:
    """Return rows of BLOCK that hold only what a scoring type tells: the kind, the arcs and the most points."""
    blocks = np.zeros(len(types), BLOCK)
    for number, facts in _TYPES.items():
        for name, fact in zip(("kind", "arc_head", "arc_tail"), facts, strict=True):
            blocks[name][types == number] = fact
    blocks["max_points"] = max_points(blocks)
    return blocks


def types_named(events: Table) -> Table:
    """Read each event's scoring type from its id's digits. One that is off the grid is taken for a plain note."""
    ids = events["id"].astype(np.int64)
    link_types = (ids - _LEFTMOST_TAIL * _DIGITS["column"]) // TYPE_UNIT
    digits = _digits(events)
    is_link = np.isin(link_types, LINK_TYPES) & (digits["colour"] <= 1) & (digits["direction"] == Direction.ANY)
    return np.select([is_link, _is_note_on_grid(events)], [link_types, ids // TYPE_UNIT], PLAIN_TYPE)


def decode_blocks(events: Table) -> Table:
    """Return as much of each event's BLOCK as the digits of its id tell.

    Of a bomb, only the time is sure. A note that is off the grid has `is_off_grid` set, and -1 for each digit.
    """
    blocks = blocks_of_types(types_named(events))
    blocks["time_s"] = events["time_s"]
    digits = _digits(events)
    has_bomb_id = np.isin(events["id"] // TYPE_UNIT, range(_BOMB_TYPE + 1)) & np.isin(digits["colour"], _BOMB_COLOURS)
    blocks["kind"][(events["outcome"] == Outcome.BOMB) | has_bomb_id] = Kind.BOMB
    blocks["is_off_grid"] = (blocks["kind"] <= Kind.CHAIN_HEAD) & ~_is_note_on_grid(events)
    for name in _DIGITS:
        blocks[name] = np.where(blocks["is_off_grid"], -1, digits[name])
    return blocks


def _digits(events: Table) -> Table:
    digits = np.zeros(len(events), [(name, "i8") for name in _DIGITS])
    for name, unit in _DIGITS.items():
        digits[name] = events["id"] // unit % 10
    return digits


def _is_note_on_grid(events: Table) -> Table:
    digits = _digits(events)
    return np.asarray(np.isin(events["id"] // TYPE_UNIT, NOTE_TYPES) & is_on_grid(digits) & (digits["colour"] <= 1))
