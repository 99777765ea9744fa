"""A run's finished jobs, by fingerprint, and the table's rows, which point to them."""

import io
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._experiments.jobs import JobResult
from ghostplay._experiments.metrics import Measured
from ghostplay._experiments.naming import PublicNames
from ghostplay._util.arrays import Floats
from ghostplay._util.database import connect, lock_output_dir, storable
from ghostplay._util.errors import FileError, check_format

FORMAT_VERSION = 2  # 1 had no table of measures
STORE_NAME = "jobs.sqlite"

FIGURES = ("accuracy", "share", "passed", "failed_s", "error")
LABELS = ("variant", "path", "title", "hash", "level", "player", "seed", "real_share")

_TABLES = f"""
PRAGMA secure_delete = ON;
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE IF NOT EXISTS jobs (key TEXT PRIMARY KEY, {", ".join(FIGURES)}, seconds) WITHOUT ROWID;
-- A measure is a number, or for a metric that compares, an array in NumPy's format.
CREATE TABLE IF NOT EXISTS measures (key TEXT, metric TEXT, simulated, real, passage, PRIMARY KEY (key, metric));
DELETE FROM jobs WHERE error IS NOT NULL;
CREATE TEMPORARY TABLE rows (key TEXT, fault TEXT, {", ".join(LABELS)});
CREATE INDEX temp.rows_by_key ON rows (key);
CREATE TEMPORARY VIEW results AS
    SELECT rows.rowid AS number, key, {", ".join(LABELS + FIGURES[:-1])}, coalesce(fault, error) AS error, seconds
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
            for name, measured in done.measures.items():
                row = [key, str(name), *_encoded(measured), measured.passage]
                self.database.execute("INSERT INTO measures VALUES (?, ?, ?, ?, ?)", _storable(row))

    def select(self, query: str, *values: object) -> sqlite3.Cursor:
        return self.database.execute(query, values)


def _encoded(measured: Measured) -> list[float | bytes | None]:
    if measured.real is None:
        return [float(measured.simulated), None]  # SQLite stores a NaN as NULL
    return [_array_bytes(measured.simulated), _array_bytes(measured.real)]


def _array_bytes(array: Floats) -> bytes:
    content = io.BytesIO()
    np.save(content, array, allow_pickle=False)
    return content.getvalue()


def decode_array(content: bytes) -> Floats:
    """Read an array from the table of measures."""
    return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))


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
            raise FileError(f"{folder / STORE_NAME}: is not an experiment's; choose another folder")
        database.executescript(_TABLES)
        yield Store(database, names)
