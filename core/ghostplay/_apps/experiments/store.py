"""A run's finished jobs, by fingerprint, and the table's rows, which point to them."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._apps.experiments.jobs import JobResult
from ghostplay._apps.experiments.naming import PublicNames
from ghostplay._base.database import connect, lock_output_dir, storable
from ghostplay._base.errors import GhostplayError, check_format

FORMAT_VERSION = 1
STORE_NAME = "jobs.sqlite"

FIGURES = ("accuracy", "share", "passed", "failed_s", "error")
LABELS = ("variant", "path", "title", "hash", "level", "player", "seed", "real_share")

_TABLES = f"""
PRAGMA secure_delete = ON;
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE IF NOT EXISTS jobs (key TEXT PRIMARY KEY, {", ".join(FIGURES)}, seconds) WITHOUT ROWID;
DELETE FROM jobs WHERE error IS NOT NULL;
CREATE TEMPORARY TABLE rows (key TEXT, fault TEXT, {", ".join(LABELS)});
CREATE INDEX temp.rows_by_key ON rows (key);
CREATE TEMPORARY VIEW results AS
    SELECT rows.rowid AS number, {", ".join(LABELS + FIGURES[:-1])}, coalesce(fault, error) AS error, seconds
    FROM rows LEFT JOIN jobs USING (key);
"""


@frozen
class Store:
    """`results` is a view of the present rows. A failed job is tried again by the next run."""

    database: sqlite3.Connection
    names: PublicNames  # no local path is stored

    def add_row(self, key: str | None, labels: Mapping[str, Any], fault: str | None = None) -> bool:
        """Add a row, and say whether its job has yet to be started."""
        known = "SELECT 1 FROM jobs WHERE key = ?1 UNION ALL SELECT 1 FROM rows WHERE key = ?1"
        is_new = key is not None and self.database.execute(known, [key]).fetchone() is None
        path = Path(labels["path"])
        labels = {**labels, "path": self.names.name_of(path)}
        values = [key, fault and self.names.message(fault, path), *(labels.get(name) for name in LABELS)]
        self.database.execute(f"INSERT INTO rows VALUES ({', '.join('?' * len(values))})", _storable(values))
        return is_new

    def add(self, key: str, done: JobResult) -> None:
        error = done.figures.get("error")
        figures = done.figures | {"error": error and self.names.message(error)}
        values = [key, *(figures.get(name) for name in FIGURES), done.seconds]
        with self.database:
            self.database.execute(f"INSERT INTO jobs VALUES ({', '.join('?' * len(values))})", _storable(values))

    def select(self, query: str, *values: object) -> sqlite3.Cursor:
        return self.database.execute(query, values)


def _storable(values: list[Any]) -> list[Any]:
    return [storable(value) if isinstance(value, str) else value for value in values]


@contextmanager
def open_store(folder: Path, names: PublicNames) -> Iterator[Store]:
    with ExitStack() as stack:
        stack.enter_context(lock_output_dir(folder, STORE_NAME, "an experiment"))
        database = stack.enter_context(connect(folder / STORE_NAME))
        (version,) = database.execute("PRAGMA user_version").fetchone()
        check_format(version, FORMAT_VERSION, folder)
        if not version and database.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise GhostplayError(f"{folder / STORE_NAME}: is not an experiment's; choose another folder")
        database.executescript(_TABLES)
        yield Store(database, names)
