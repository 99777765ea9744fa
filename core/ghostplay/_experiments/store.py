"""jobs.sqlite: the results of an experiment's finished jobs, keyed by a hash of each job's inputs.

A job is one simulated player's attempt at one level, with one seed and one variant (a combination of the settings that
the experiment compares). The tables `jobs` and `measures` keep scores and metrics' values between runs. The temporary
table `rows` lists what the current run asks for, and the view `results` joins it with `jobs`.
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

FORMAT_VERSION = 2  # format 1 had no `measures` table
STORE_NAME = "jobs.sqlite"

# `share` is the fraction of the points earned, and `failed_s` is when the player's energy ran out.
RESULT_COLUMNS = ("accuracy", "share", "passed", "failed_s", "error")
# `hash` is the map's. `real_share` is the `share` of the real person whom the player imitates.
LABEL_COLUMNS = ("variant", "path", "title", "hash", "level", "player", "seed", "real_share")
LEVEL_NAME_SQL = "upper(hash) || '/' || level"  # a level's unique name, HASH/ID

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
    names: PublicNames  # replaces local paths with names that can be shared

    def add_row(self, key: str | None, labels: Mapping[str, Any], error: str | None = None) -> bool:
        """Add a row to the current run, and return whether its job still has to be queued.

        Args:
            key: The job's key, or None for a map or a replay that cannot be used.
            labels: The values of LABEL_COLUMNS.
            error: Why the map or the replay cannot be used.

        Returns:
            True if the job has no stored result and no earlier row has the same key.
        """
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
        """Count the current run's rows. Call it only after one has been added."""
        return int(self.select("SELECT max(rowid) FROM rows").fetchone()[0])

    def mean_scores(self, column: str, variant: int | None, *, simulated: bool = False) -> Scores:
        """Return a column's mean for each player and level, as the `accuracy` of a table. Unscored rows are ignored.

        Args:
            column: The column of `results` to average.
            variant: The variant's index. None selects the rows with no variant, which are those of the players who
                only make extra training data for models that predict scores.
            simulated: Whether to mark the returned rows as simulated.
        """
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
    """Return the `simulated` and `real` columns of `measures`.

    A metric of the simulated play alone gives a number and NULL. A metric that compares that play with a real person's
    gives a serialised array for each of the two.
    """
    if measurement.real is None:
        return [float(measurement.simulated), None]  # SQLite stores a NaN as NULL
    return [_encode_array(measurement.simulated), _encode_array(measurement.real)]


def _encode_array(array: Floats) -> bytes:
    content = io.BytesIO()
    np.save(content, array, allow_pickle=False)
    return content.getvalue()


def decode_array(content: bytes) -> Floats:
    """Deserialise an array from the `measures` table."""
    return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))


@contextmanager
def open_store(folder: Path, names: PublicNames) -> Iterator[Store]:
    """Lock an experiment's folder, and open or create its store. Failed jobs are deleted, so that they run again.

    Raises:
        FileError: The folder is in use, or its database is of a newer format or is not an experiment's.
    """
    with lock_output_dir(folder, STORE_NAME, "an experiment"), connect(folder / STORE_NAME) as database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        check_format(version, FORMAT_VERSION, folder)
        has_tables = database.execute("SELECT 1 FROM sqlite_master").fetchone() is not None
        if has_tables and not version:
            raise FileError(f"{folder / STORE_NAME}: is not an experiment's; choose another folder")
        database.executescript(_SCHEMA)
        yield Store(database, names)
