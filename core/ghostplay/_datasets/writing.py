"""Adding shards to a dataset, one transaction each."""

import json
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._datasets import splits
from ghostplay._datasets.index import FORMAT_VERSION, INDEX_NAME, SHARDS_NAME, open_index
from ghostplay._datasets.migration import upgrade
from ghostplay._datasets.privacy import redact
from ghostplay._datasets.shards import Rejection, Shard, ShardContent, remove_shard, write_shard
from ghostplay._play.scheduler import Job, Scheduler
from ghostplay._util.database import connect, lock_output_dir, storable
from ghostplay._util.errors import ConfigError, FileError

_SCRATCH_NAME = ".scratch"
_KEY = re.compile("[0-9a-f]{32}")  # a source's, which names its shard and its unpacked file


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
        return splits.is_held_out_by_hash(name, self.held_out_share) or self._finds(
            "SELECT 1 FROM held_out WHERE name = ?", name
        )

    def add(self, shard: Shard, *, held_out: bool = False) -> None:
        rejections = list(shard.rejections)
        with self.database as database:
            self._agree_on_streams(shard)
            for play in shard.plays:
                row = {name: storable(value) if isinstance(value, str) else value for name, value in play.items()}
                file = row.pop("file")
                insert = f"INSERT OR IGNORE INTO plays ({', '.join(row)}) VALUES (:{', :'.join(row)})"
                if not database.execute(insert, row).rowcount and not row["mirrored"]:
                    rejections.append(Rejection(file=file, reason="duplicate", detail="it is here already"))
                if held_out:
                    names = splits.player_key(row["player"]), splits.map_key(row["map"])
                    database.execute("INSERT OR IGNORE INTO held_out VALUES (?), (?)", names)
            database.executemany("INSERT INTO rejections VALUES (?, ?, ?)", redact(rejections))
            database.executemany("INSERT OR IGNORE INTO sources VALUES (?)", zip(shard.sources))

    def fill(
        self, scheduler: Scheduler, work: Callable[[Job], ShardContent], jobs: Iterable[Job], *, held_out: bool = False
    ) -> Iterator[Job]:
        """Add a shard for each job, in their order, and yield those that are done."""
        stored: Callable[[Job], Any] = partial(_store, self.shards, work) if scheduler.shares_files else work
        with closing(scheduler.map(stored, jobs)) as answers:
            for job, answer in answers:
                self.add(
                    write_shard(self.shards, *answer) if isinstance(answer, ShardContent) else answer, held_out=held_out
                )
                yield job

    def tidy(self) -> None:
        """Remove what an interrupted writer left, which the index does not list. Anything else is the user's."""
        with suppress(OSError):
            for path in self.scratch.glob("*"):
                if _KEY.fullmatch(path.stem):
                    path.unlink()
            self.scratch.rmdir()
        for shard in self.shards.glob("*"):
            if _KEY.fullmatch(shard.name) and not self._finds("SELECT 1 FROM plays WHERE shard = ?", shard.name):
                remove_shard(shard)

    def _finds(self, query: str, value: str) -> bool:
        return self.database.execute(query, [storable(value)]).fetchone() is not None

    def _agree_on_streams(self, shard: Shard) -> None:
        if shard.streams is not None:
            streams = json.dumps(dict(shard.streams))
            self.database.execute("UPDATE about SET streams = ? WHERE streams IS NULL", [streams])
            if not self._finds("SELECT 1 FROM about WHERE streams = ?", streams):
                raise FileError(f"{self.folder}: was made with other object streams than the game's {streams}")


def _store(folder: Path, work: Callable[[Job], ShardContent], job: Job) -> Shard:
    """A worker on this machine writes its own shard."""
    return write_shard(folder, *work(job))


@contextmanager
def writing(folder: Path, game: str, held_out_share: float | None = None) -> Iterator[Writer]:
    """Open a dataset to add to, or start one in a new or empty folder."""
    with ExitStack() as stack:
        stack.enter_context(lock_output_dir(folder, INDEX_NAME, "a dataset"))
        _start(folder, game, splits.USUAL_SHARE if held_out_share is None else held_out_share)
        database = stack.enter_context(open_index(folder))
        own_game, share = database.execute("SELECT game, held_out_share FROM about").fetchone()
        if own_game != game:
            raise FileError(f"{folder}: holds plays of {own_game}, not of {game}")
        if held_out_share not in (None, share):
            raise ConfigError(f"{folder}: holds out a share of {share:g}, which cannot change")
        upgrade(folder, database)
        writer = Writer(folder, database, share)
        writer.tidy()
        try:
            yield writer
        finally:
            splits.assign_splits(database, share)
            writer.tidy()


def _start(folder: Path, game: str, share: float) -> None:
    with connect(folder / INDEX_NAME) as database, database:
        if not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
            database.executescript(f"BEGIN; {schema}; PRAGMA user_version = {FORMAT_VERSION};")
            database.execute("INSERT INTO about VALUES (?, ?, NULL)", [str(game), share])
