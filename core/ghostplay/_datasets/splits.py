"""Splits that share neither players nor maps (section 4 of the Robo-Saber paper)."""

import hashlib
import sqlite3

from ghostplay._datasets.privacy import digest_in

SPLITS = ("train", "held-out", "popular", "unused")
USUAL_SHARE = 0.1

_HASH_DIGITS = 8  # some recorders keep no more of a map's hash

_ASSIGN = """
BEGIN;
UPDATE plays SET split = 'unused';
UPDATE plays SET split = 'popular' WHERE map_key(map) IN (
    SELECT map_key(map) AS name FROM plays WHERE NOT synthetic GROUP BY name
    ORDER BY count(DISTINCT player) DESC, name
    LIMIT (SELECT count(DISTINCT map_key(map)) / 100 FROM plays WHERE NOT synthetic)
);
UPDATE plays SET split = 'train' WHERE split = 'unused'
    AND NOT drawn(player_key(player)) AND player_key(player) NOT IN held_out
    AND NOT drawn(map_key(map)) AND map_key(map) NOT IN held_out;
UPDATE plays SET split = 'held-out' WHERE split = 'unused'
    AND player NOT IN (SELECT player FROM plays WHERE split = 'train')
    AND map_key(map) NOT IN (SELECT map_key(map) FROM plays WHERE split = 'train');
COMMIT;
"""


def map_key(hash: str) -> str:
    return f"map:{hash[:_HASH_DIGITS].upper()}"


def player_key(player: str) -> str:
    return f"player:{player}"


def is_held_out_by_hash(name: str, share: float) -> bool:
    """Return whether a player or a map is drawn to be held out.

    The draw is a hash of the name, so it stands as the dataset grows. A pseudonym is drawn as its player's id would be.
    """
    digest = digest_in(name.removeprefix("player:")) or hashlib.sha256(name.encode()).hexdigest()
    return int(digest[:8], 16) < share * 2**32


def assign_splits(database: sqlite3.Connection, share: float) -> None:
    """The 1% of maps that most people played are set apart. A play that is half held out is in no use."""
    database.create_function("map_key", 1, map_key, deterministic=True)
    database.create_function("player_key", 1, player_key, deterministic=True)
    database.create_function("drawn", 1, lambda name: is_held_out_by_hash(name, share), deterministic=True)
    database.executescript(_ASSIGN)
