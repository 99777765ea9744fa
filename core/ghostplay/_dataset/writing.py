"""Adding shards to a dataset, one transaction each."""

import json
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import attrs
from attrs import frozen

from ghostplay._dataset import splits
from ghostplay._dataset.database import FORMAT_VERSION, INDEX_NAME, SHARDS_NAME, connected, opened_index, storable
from ghostplay._dataset.shards import Rejection, Shard
from ghostplay._errors import GhostplayError

_LOCK_NAME, _SCRATCH_NAME = ".lock", ".scratch"


@frozen
class Writer:
    folder: Path
    database: sqlite3.Connection
    held_out_share: float

    @property
    def shards(self) -> Path:
        return self.folder / SHARDS_NAME

    @property
    def scratch(self) -> Path:
        """For files that need not outlive this writer."""
        return self.folder / _SCRATCH_NAME

    def has_done(self, source: str) -> bool:
        return self._finds("SELECT 1 FROM sources WHERE key = ?", source)

    def holds_out(self, name: str) -> bool:
        return splits.is_drawn(name, self.held_out_share) or self._finds("SELECT 1 FROM held_out WHERE name = ?", name)

    def add(self, shard: Shard, *, held_out: bool = False) -> None:
        rejections = list(shard.rejections)
        with self.database as database:
            self._agree_on_streams(shard)
            for play in shard.plays:
                row = {name: storable(value) if isinstance(value, str) else value for name, value in play.items()}
                insert = f"INSERT OR IGNORE INTO plays ({', '.join(row)}) VALUES (:{', :'.join(row)})"
                if not database.execute(insert, row).rowcount and not row["mirrored"]:
                    rejections.append(Rejection(file=row["file"], reason="duplicate", detail="it is here already"))
                if held_out:
                    names = splits.player_name(row["player"]), splits.map_name(row["map"])
                    database.execute("INSERT OR IGNORE INTO held_out VALUES (?), (?)", names)
            rows = ([storable(text) for text in attrs.astuple(rejection)] for rejection in rejections)
            database.executemany("INSERT INTO rejections VALUES (?, ?, ?)", rows)
            database.executemany("INSERT OR IGNORE INTO sources VALUES (?)", zip(shard.sources))

    def tidy(self) -> None:
        """Remove what an interrupted writer left, which the index does not list."""
        shutil.rmtree(self.scratch, ignore_errors=True)
        for shard in self.shards.glob("*"):
            if not self._finds("SELECT 1 FROM plays WHERE shard = ?", shard.name):
                shutil.rmtree(shard, ignore_errors=True)

    def _finds(self, query: str, value: str) -> bool:
        return self.database.execute(query, [storable(value)]).fetchone() is not None

    def _agree_on_streams(self, shard: Shard) -> None:
        if shard.streams is not None:
            streams = json.dumps(dict(shard.streams))
            self.database.execute("UPDATE about SET streams = ? WHERE streams IS NULL", [streams])
            if not self._finds("SELECT 1 FROM about WHERE streams = ?", streams):
                raise GhostplayError(f"{self.folder}: was made with other object streams than the game's {streams}")


@contextmanager
def writing(folder: Path, game: str, held_out_share: float | None = None) -> Iterator[Writer]:
    """Open a dataset to add to, or start one in a new or empty folder."""
    with ExitStack() as stack:
        _claim(folder, stack)
        _start(folder, game, splits.USUAL_SHARE if held_out_share is None else held_out_share)
        database = stack.enter_context(opened_index(folder))
        own_game, share = database.execute("SELECT game, held_out_share FROM about").fetchone()
        if own_game != game:
            raise GhostplayError(f"{folder}: holds plays of {own_game}, not of {game}")
        if held_out_share not in (None, share):
            raise GhostplayError(f"{folder}: holds out a share of {share:g}, which cannot change")
        writer = Writer(folder, database, share)
        writer.tidy()
        try:
            yield writer
        finally:
            splits.assign_splits(database, share)
            writer.tidy()


def _claim(folder: Path, stack: ExitStack) -> None:
    """SQLite's lock works on every system, and ends with the process that holds it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        is_ours = (folder / INDEX_NAME).exists() or all(path.name.startswith(".") for path in folder.iterdir())
    except OSError as error:
        raise GhostplayError(f"{folder}: cannot be made a dataset: {error.strerror}") from error
    if not is_ours:
        raise GhostplayError(f"{folder}: holds other files; a dataset starts in a new or empty folder")
    lock = stack.enter_context(connected(folder / _LOCK_NAME, patience_s=0))
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError:
        raise GhostplayError(f"{folder}: another command is adding to it") from None


def _start(folder: Path, game: str, share: float) -> None:
    with connected(folder / INDEX_NAME) as database, database:
        if not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
            database.executescript(f"BEGIN; {schema}; PRAGMA user_version = {FORMAT_VERSION};")
            database.execute("INSERT INTO about VALUES (?, ?, NULL)", [game, share])
