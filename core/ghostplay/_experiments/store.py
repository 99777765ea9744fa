"""jobs.sqlite: the results of an experiment's finished jobs, by each job's fingerprint.

The rows of the current run are a temporary table that points to the jobs. The view `results` joins the two.
"""

import io
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._experiments.jobs import JobResult
from ghostplay._experiments.metrics import Measurement
from ghostplay._experiments.naming import PublicNames
from ghostplay._types.scores import Scores
from ghostplay._util.arrays import Floats
from ghostplay._util.database import connect, lock_output_dir, to_valid_utf8
from ghostplay._util.errors import FileError, check_format

FORMAT_VERSION = 2  # 1 had no table of measures
STORE_NAME = "jobs.sqlite"

RESULT_COLUMNS = ("accuracy", "share", "passed", "failed_s", "error")
LABEL_COLUMNS = ("variant", "path", "title", "hash", "level", "player", "seed", "real_share")
LEVEL_NAME_SQL = "upper(hash) || '/' || level"  # as in Scores

_SCHEMA = f"""
PRAGMA secure_delete = ON;
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE IF NOT EXISTS jobs (key TEXT PRIMARY KEY, {", ".join(RESULT_COLUMNS)}, seconds) WITHOUT ROWID;
-- A measure is a number, or for a metric that compares, an array in NumPy's format.
CREATE TABLE IF NOT EXISTS measures (key TEXT, metric TEXT, simulated, real, passage, PRIMARY KEY (key, metric));
-- A job that failed is tried again.
DELETE FROM jobs WHERE error IS NOT NULL;
CREATE TEMPORARY TABLE rows (key TEXT, input_error TEXT, {", ".join(LABEL_COLUMNS)});
CREATE INDEX temp.rows_by_key ON rows (key);
CREATE TEMPORARY VIEW results AS
    SELECT rows.rowid AS number, key, {", ".join(LABEL_COLUMNS + RESULT_COLUMNS[:-1])},
        coalesce(input_error, error) AS error, seconds
    FROM rows LEFT JOIN jobs USING (key);
"""


@frozen
class Store:
    """An open jobs.sqlite. It stores no local path."""

    database: sqlite3.Connection
    names: PublicNames

    def add_row(self, key: str | None, labels: Mapping[str, Any], error: str | None = None) -> bool:
        """Add a row for a job's key, or for a file's error. Return whether the job is neither done nor queued."""
        query = "SELECT 1 FROM jobs WHERE key = ?1 UNION ALL SELECT 1 FROM rows WHERE key = ?1"
        is_new = key is not None and self.select(query, key).fetchone() is None
        path = Path(labels["path"])
        labels = {**labels, "path": self.names.name_of(path)}
        error = error and self.names.redact(error, path)
        self._insert("rows", [key, error, *(labels.get(name) for name in LABEL_COLUMNS)])
        return is_new

    def add_result(self, key: str, result: JobResult) -> None:
        """Store a job's result in one transaction."""
        error = result.columns.get("error")
        columns = result.columns | {"error": error and self.names.redact(error)}
        with self.database:
            self._insert("jobs", [key, *(columns.get(name) for name in RESULT_COLUMNS), result.seconds])
            for name, measurement in result.measurements.items():
                self._insert("measures", [key, str(name), *_encode_measurement(measurement), measurement.passage])

    def select(self, query: str, *parameters: object) -> sqlite3.Cursor:
        """Run a query."""
        return self.database.execute(query, parameters)

    def count_rows(self) -> int:
        """Count the rows added so far, of which there must be one at least."""
        return int(self.select("SELECT max(rowid) FROM rows").fetchone()[0])

    def mean_scores(self, column: str, variant: int | None, *, simulated: bool = False) -> Scores:
        """Return a column's mean for each player and level of a variant, or with None of the reference players."""
        query = f"""SELECT player, {LEVEL_NAME_SQL}, avg({column}) FROM results
            WHERE variant IS ? AND share NOT NULL GROUP BY 1, 2"""
        rows = self.select(query, variant).fetchall()
        return Scores(
            players=[player for player, _, _ in rows],
            levels=[level for _, level, _ in rows],
            accuracy=[mean for _, _, mean in rows],
            simulated=[simulated] * len(rows),
        )

    def _insert(self, table: str, values: Sequence[object]) -> None:
        placeholders = ", ".join("?" * len(values))
        parameters = [to_valid_utf8(value) if isinstance(value, str) else value for value in values]
        self.database.execute(f"INSERT INTO {table} VALUES ({placeholders})", parameters)


def _encode_measurement(measurement: Measurement) -> list[float | bytes | None]:
    """Return the columns `simulated` and `real` of the table of measures."""
    if measurement.real is None:
        return [float(measurement.simulated), None]  # SQLite stores a NaN as NULL
    return [_encode_array(measurement.simulated), _encode_array(measurement.real)]


def _encode_array(array: Floats) -> bytes:
    content = io.BytesIO()
    np.save(content, array, allow_pickle=False)
    return content.getvalue()


def decode_array(content: bytes) -> Floats:
    """Read an array from the table of measures."""
    return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))


@contextmanager
def open_store(folder: Path, names: PublicNames) -> Iterator[Store]:
    """Lock an experiment's folder, and open or create its store."""
    with lock_output_dir(folder, STORE_NAME, "an experiment"), connect(folder / STORE_NAME) as database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        check_format(version, FORMAT_VERSION, folder)
        has_tables = database.execute("SELECT 1 FROM sqlite_master").fetchone() is not None
        if has_tables and not version:
            raise FileError(f"{folder / STORE_NAME}: is not an experiment's; choose another folder")
        database.executescript(_SCHEMA)
        yield Store(database, names)
