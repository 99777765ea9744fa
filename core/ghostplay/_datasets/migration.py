"""Migrating a dataset's SQLite index to the current format before adding to it. Reading needs no migration.

The index lists `plays` (attempts at a level), `rejections` (replays that were left out), and in `held_out` the players
and maps that the user chose to keep out of training.
"""

import sqlite3
from pathlib import Path

from ghostplay._datasets.privacy import pseudonym_of, redact
from ghostplay._datasets.shards import Rejection
from ghostplay._play.map_index import CACHE_NAME

# In format 1, only a play from a real replay has a `file`. Only such players can be in `held_out`.
_PSEUDONYMISE_PLAYERS = (
    "UPDATE plays SET player = pseudonym(player) WHERE file != '' AND player NOT LIKE 'unnamed-%'",
    """UPDATE held_out SET name = 'player:' || pseudonym(substr(name, length('player:') + 1))
    WHERE name LIKE 'player:%' AND name NOT LIKE 'player:unnamed-%'""",
    "ALTER TABLE plays DROP COLUMN file",
)


def upgrade_index(folder: Path, database: sqlite3.Connection) -> None:
    """Upgrade an index of format 1, by replacing its player ids with pseudonyms and removing its file paths.

    Every play stays in the same train or held-out split.
    """
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version != 1:
        return
    rows = database.execute("SELECT file, reason, detail FROM rejections ORDER BY rowid")
    rejections = redact([Rejection(*row) for row in rows])
    (folder / CACHE_NAME).unlink(missing_ok=True)  # it named the maps that could not be read
    database.create_function("pseudonym", 1, pseudonym_of, deterministic=True)
    with database:
        database.execute("DELETE FROM rejections")
        database.executemany("INSERT INTO rejections VALUES (?, ?, ?)", rejections)
        for statement in _PSEUDONYMISE_PLAYERS:
            database.execute(statement)
        database.execute("PRAGMA user_version = 2")
    database.execute("VACUUM")  # the old text would otherwise stay in the file's free space
