"""Keeping player ids and file paths out of a dataset, so that it can be shared.

A replay's file name, its folder and its tar are often named after the player, so no part of a path is stored.
"""

import hashlib
import logging
import re
from collections.abc import Sequence
from pathlib import Path

from ghostplay._datasets.shards import Rejection
from ghostplay._util.database import connect, storable
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import user_cache
from ghostplay._util.fingerprints import key_of

UNREADABLE = "unreadable"  # the one reason whose detail is a reader's message, which may name any file

_PSEUDONYM = re.compile(r"person-([0-9a-f]{16})")
_UNREADABLE_DETAIL = "the replay or its map cannot be read"
_LOCAL_TABLE = "CREATE TABLE IF NOT EXISTS rejections (reference TEXT PRIMARY KEY, file TEXT, detail TEXT)"

log = logging.getLogger("ghostplay")


def pseudonym_of(player: str) -> str:
    """Return the name under which a dataset stores the player of a replay.

    It starts with the digest that draws that player into a split, so the draw can be made without the id.
    """
    return "person-" + hashlib.sha256(f"player:{storable(player)}".encode()).hexdigest()[:16]


def person_name(player: str, replay_digest: str) -> str:
    """Return the name for the player of a replay. One that names nobody is a person of their own."""
    return pseudonym_of(player) if player else f"unnamed-{replay_digest[:12]}"


def digest_in(pseudonym: str) -> str | None:
    """Return the hexadecimal digest that a pseudonym holds, or None for any other name."""
    match = _PSEUDONYM.fullmatch(pseudonym)
    return match[1] if match else None


def redact(rejections: Sequence[Rejection]) -> list[Rejection]:
    """Replace each file's path by a reference, and keep the path and the message in this user's cache folder."""
    redacted = []
    local_rows = []
    for rejection in rejections:
        reference = f"replay-{key_of(rejection.file, rejection.detail)[:16]}"
        detail = _UNREADABLE_DETAIL if rejection.reason == UNREADABLE else storable(rejection.detail)
        redacted.append(Rejection(reference, rejection.reason, detail))
        local_rows.append((reference, storable(rejection.file), storable(rejection.detail)))
    if local_rows:
        _remember(local_rows)
    return redacted


def restore(rejections: Sequence[Rejection]) -> list[Rejection]:
    """Give back the paths and the messages that `redact` kept on this machine. Other rejections stay as they are."""
    if not _local_path().is_file():
        return list(rejections)
    restored = []
    with connect(_local_path()) as database:
        database.execute(_LOCAL_TABLE)
        for rejection in rejections:
            row = database.execute(
                "SELECT file, detail FROM rejections WHERE reference = ?", [rejection.file]
            ).fetchone()
            restored.append(Rejection(row[0], rejection.reason, row[1]) if row else rejection)
    return restored


def _remember(rows: Sequence[tuple[str, str, str]]) -> None:
    try:
        _local_path().parent.mkdir(parents=True, exist_ok=True)
        with connect(_local_path()) as database, database:
            database.execute(_LOCAL_TABLE)
            database.executemany("INSERT OR REPLACE INTO rejections VALUES (?, ?, ?)", rows)
    except (GhostplayError, OSError):
        for _, file, detail in rows:  # this is then the user's only chance to learn which files they were
            log.warning("%s: is rejected: %s", file, detail)


def _local_path() -> Path:
    return user_cache() / "rejected-replays.sqlite"
