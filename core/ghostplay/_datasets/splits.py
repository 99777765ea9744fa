"""Splitting a dataset so that training and held-out plays share neither players nor maps.

A play is one player's attempt at a level of one map (a song). This follows section 4 of the Robo-Saber paper. A player
or a map is held out by its hash, or because the user listed it in the index's `held_out` table.
"""

import hashlib
import sqlite3

from ghostplay._datasets.privacy import parse_pseudonym

SPLITS = ("train", "held-out", "popular", "unused")
DEFAULT_HELD_OUT_FRACTION = 0.1

_HASH_DIGITS = 8  # some recorders keep no more of a map's hash

_ASSIGN_SPLITS = """
BEGIN;
UPDATE plays SET split = 'unused';
UPDATE plays SET split = 'popular' WHERE map_key(map) IN (
    SELECT map_key(map) AS name FROM plays WHERE NOT synthetic GROUP BY name
    ORDER BY count(DISTINCT player) DESC, name
    LIMIT (SELECT count(DISTINCT map_key(map)) / 100 FROM plays WHERE NOT synthetic)
);
UPDATE plays SET split = 'train' WHERE split = 'unused'
    AND NOT is_held_out_by_hash(player_key(player)) AND player_key(player) NOT IN held_out
    AND NOT is_held_out_by_hash(map_key(map)) AND map_key(map) NOT IN held_out;
UPDATE plays SET split = 'held-out' WHERE split = 'unused'
    AND player NOT IN (SELECT player FROM plays WHERE split = 'train')
    AND map_key(map) NOT IN (SELECT map_key(map) FROM plays WHERE split = 'train');
COMMIT;
"""


def map_key(map_hash: str) -> str:
    """Return the key by which a map is held out."""
    return f"map:{map_hash[:_HASH_DIGITS].upper()}"


def player_key(player: str) -> str:
    """Return the key by which a player is held out."""
    return f"player:{player}"


def is_held_out_by_hash(key: str, fraction: float) -> bool:
    """Return whether a player's or a map's key is in the pseudo-random `fraction` that is held out.

    The choice depends on the key's hash alone, so it is stable as the dataset grows. A pseudonym gets the same answer
    as the player id that it replaces.
    """
    digest = parse_pseudonym(key.removeprefix("player:")) or hashlib.sha256(key.encode()).hexdigest()
    return int(digest[:8], 16) < fraction * 2**32


def assign_splits(database: sqlite3.Connection, fraction: float) -> None:
    """Set every play's split in the index.

    The 1% of maps with the most players are "popular". Of the other plays, one is "train" if neither its player nor its
    map is held out, "held-out" if neither occurs in training, and otherwise "unused".
    """
    database.create_function("map_key", 1, map_key, deterministic=True)
    database.create_function("player_key", 1, player_key, deterministic=True)
    database.create_function(
        "is_held_out_by_hash", 1, lambda key: is_held_out_by_hash(key, fraction), deterministic=True
    )
    database.executescript(_ASSIGN_SPLITS)
