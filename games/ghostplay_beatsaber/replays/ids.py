"""Encoding and decoding a note's id in a replay.

The id is `10000 * scoring type + 1000 * column + 100 * row + 10 * colour + direction`. The recorder adds up the map's
raw values. On the standard grid each is one digit of the id. A value of Mapping Extensions, or a chain's tail outside
the grid, spills into other digits, and only the map can explain such an id.

The scoring type is the game's number for how an object scores: a plain note, an arc's end, a chain's head and so on. An
event is a replay's record of one cut, miss or bomb hit. A block is a note, a chain link or a bomb, as a record of dtype
BLOCK.
"""

import numpy as np

from ghostplay import Table
from ghostplay_beatsaber.beatmap import MIRRORED_DIRECTIONS, Direction, is_on_grid
from ghostplay_beatsaber.course.tables import BLOCK, Kind, max_points
from ghostplay_beatsaber.mapping_extensions import is_angle, mirror_angles, mirror_columns
from ghostplay_beatsaber.replays.recording import Outcome

TYPE_PLACE_VALUE = 10_000
_PLACE_VALUES = {"column": 1000, "row": 100, "colour": 10, "direction": 1}

_UNTYPED = 0  # every note's type in a file from before game 1.20
_BOMB_TYPE = 2
_NORMAL_TYPE = 3
LINK_TYPE = 7
FIRST_COMBINED_TYPE = 8  # this and those above it came with game 1.40

# By scoring type: the block's kind, whether an arc starts there, and whether one ends there.
_SCORING_TYPES = {
    _NORMAL_TYPE: (Kind.NOTE, False, False),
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
NOTE_TYPES = (_UNTYPED, *(scoring_type for scoring_type, (kind, _, _) in _SCORING_TYPES.items() if kind != Kind.LINK))
LINK_TYPES = tuple(scoring_type for scoring_type, (kind, _, _) in _SCORING_TYPES.items() if kind == Kind.LINK)

_BOMB_COLOUR_DIGITS = (3, 9)  # recorders give a bomb the colour 3 or -1
_MIN_TAIL_COLUMN = -3  # a chain's last link has its tail's column, which may be off the grid


def scoring_types(blocks: Table) -> Table:
    """Return each block's scoring type, as game 1.40 gives it."""
    types = np.full(len(blocks), _BOMB_TYPE)
    for scoring_type, (kind, arc_head, arc_tail) in _SCORING_TYPES.items():
        is_match = (blocks["kind"] == kind) & (blocks["arc_head"] == arc_head) & (blocks["arc_tail"] == arc_tail)
        types[is_match] = scoring_type
    return types


def encode_ids(blocks: Table, left_handed: bool) -> Table:
    """Return the id that the recorder gives each block.

    The blocks' `raw_` fields hold the map's own values, which are mirrored here for a left-handed player. The colours
    are not, so they must already be those that the player sees.
    """
    columns = blocks["raw_column"]
    directions = blocks["raw_direction"]
    if left_handed:
        columns = mirror_columns(columns)
        arrows = np.where(directions <= Direction.ANY, MIRRORED_DIRECTIONS.take(directions, mode="clip"), directions)
        directions = np.where(is_angle(directions), mirror_angles(directions), arrows)
    values = {"column": columns, "row": blocks["raw_row"], "colour": blocks["colour"], "direction": directions}
    low_digits = sum(place_value * values[name] for name, place_value in _PLACE_VALUES.items())
    return np.asarray(TYPE_PLACE_VALUE * scoring_types(blocks) + low_digits)


def blocks_from_types(types: Table) -> Table:
    """Return rows of BLOCK that hold only what a scoring type implies: the kind, the arcs and the maximum points."""
    blocks = np.zeros(len(types), BLOCK)
    for scoring_type, values in _SCORING_TYPES.items():
        for name, value in zip(("kind", "arc_head", "arc_tail"), values, strict=True):
            blocks[name][types == scoring_type] = value
    blocks["max_points"] = max_points(blocks)
    return blocks


def decode_types(events: Table) -> Table:
    """Read each event's scoring type from its id. An id that reads as no link or on-grid note gets the normal type.

    A link's negative column borrows from the digit of its type. So `_MIN_TAIL_COLUMN` is subtracted first, which makes
    the type readable for columns from -3 to 6.
    """
    ids = events["id"].astype(np.int64)
    link_types = (ids - _MIN_TAIL_COLUMN * _PLACE_VALUES["column"]) // TYPE_PLACE_VALUE
    digits = _split_digits(events)
    is_link = np.isin(link_types, LINK_TYPES) & (digits["colour"] <= 1) & (digits["direction"] == Direction.ANY)
    return np.select([is_link, _is_note_on_grid(events)], [link_types, ids // TYPE_PLACE_VALUE], _NORMAL_TYPE)


def decode_blocks(events: Table) -> Table:
    """Return a row of BLOCK for each event, with as much as its id tells.

    For a bomb, only the time is reliable. A note that is off the grid has `is_off_grid` set, and -1 for each digit.
    """
    blocks = blocks_from_types(decode_types(events))
    blocks["time_s"] = events["time_s"]
    digits = _split_digits(events)
    has_bomb_type = np.isin(events["id"] // TYPE_PLACE_VALUE, range(_BOMB_TYPE + 1))
    has_bomb_id = has_bomb_type & np.isin(digits["colour"], _BOMB_COLOUR_DIGITS)
    blocks["kind"][(events["outcome"] == Outcome.BOMB) | has_bomb_id] = Kind.BOMB
    # Only notes and chain heads.
    blocks["is_off_grid"] = (blocks["kind"] <= Kind.CHAIN_HEAD) & ~_is_note_on_grid(events)
    for name in _PLACE_VALUES:
        blocks[name] = np.where(blocks["is_off_grid"], -1, digits[name])
    return blocks


def _split_digits(events: Table) -> Table:
    """Return the last four digits of each event's id, as a table of column, row, colour and direction."""
    digits = np.zeros(len(events), [(name, "i8") for name in _PLACE_VALUES])
    for name, place_value in _PLACE_VALUES.items():
        digits[name] = events["id"] // place_value % 10
    return digits


def _is_note_on_grid(events: Table) -> Table:
    """Return whether each event's id reads as a note with a valid type, cell, colour and direction."""
    digits = _split_digits(events)
    has_note_type = np.isin(events["id"] // TYPE_PLACE_VALUE, NOTE_TYPES)
    return np.asarray(has_note_type & is_on_grid(digits) & (digits["colour"] <= 1))
