"""Reading a note difficulty model's training data from two kinds of CSV table: failure counts, and star ratings.

Each row names a `map` file, by a path relative to the table's folder, and one `level` in that map. A `Surveyor` reads
that level into a `Survey`, whose `strikes` are the notes to hit.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import Floats, Survey, Surveyor
from ghostplay.reading import SheetRow, blaming, read_sheet
from ghostplay_demand.rating import RATING_PARTS
from ghostplay_demand.symmetry import features_with_mirror
from ghostplay_demand.training.records import OUTCOME, Record, tally_record

_TALLY_COLUMNS = ("map", "level", "target", "plays", "failed")
_OPTIONAL_TALLY_COLUMNS = ("aim_m", "size", "score", "person")


@frozen(eq=False, kw_only=True)
class RatedLevel:
    """A level whose star rating is known.

    Attributes:
        map_hash: The hash of its map.
        times_s: The times of its strikes.
        features: The model's input features for its strikes, and for their left-right mirror image.
        ratings: Its `stars`, and its `passing`, `accuracy` and `tech` sub-ratings, with NaN where unknown.
    """

    map_hash: str
    times_s: Floats
    features: tuple[Floats, Floats]
    ratings: Floats


def read_tallies(path: Path, surveyor: Surveyor) -> Iterator[Record]:
    """Read a table of failure counts, and yield a training record for each level and person in it.

    Each row is about one `target`: an object that the game scores, numbered from 0 in order of time. The row gives the
    number of `plays` and how many `failed`. It may add the mean aim error (`aim_m`), swing `size` and fraction of the
    points (`score`). Rows with no `person` count as one person, named after the file. A record pairs these results with
    the model's input features for the same notes.
    """
    rows_by_record = defaultdict(list)
    for row in _read_rows(path, _TALLY_COLUMNS, _OPTIONAL_TALLY_COLUMNS):
        person = row.cells.get("person", path.name)
        rows_by_record[row.cells["map"], row.cells["level"], person].append(row)
    for (_, _, person), rows in rows_by_record.items():
        survey = _read_level(rows[0], path.parent, surveyor)
        # `strike_indices` has an entry for each of the level's targets.
        target_indices = np.array([_parse_target_index(row, len(survey.strike_indices)) for row in rows])
        outcomes = np.array([_parse_outcome(row) for row in rows], OUTCOME)
        yield tally_record(survey, target_indices, outcomes, person)


def read_ratings(path: Path, surveyor: Surveyor) -> Iterator[RatedLevel]:
    """Read a table of star ratings, and yield a rated level for each row. Raise an error if a level has no notes.

    The `stars` column is required, and the sub-ratings, which are the rest of RATING_PARTS, are optional.
    """
    for row in _read_rows(path, ("map", "level", "stars"), RATING_PARTS[1:]):
        survey = _read_level(row, path.parent, surveyor)
        if not len(survey.strikes):
            raise row.error(f"{row.cells['level']} has no notes")
        yield RatedLevel(
            map_hash=survey.map_hash,
            times_s=survey.strikes["time_s"],
            ratings=np.array([_number_or_nan(row, part) for part in RATING_PARTS]),
            features=features_with_mirror(survey.strikes),
        )


def _read_rows(path: Path, required: tuple[str, ...], optional: tuple[str, ...]) -> Iterator[SheetRow]:
    """Yield a table's rows, and raise an error at any in which a required column is empty."""
    # read_sheet takes each column's alternative headings, here none. A row's `cells` leaves out the empty ones.
    for row in read_sheet(path, dict.fromkeys((*required, *optional), ()), required):
        for column in required:
            if column not in row.cells:
                raise row.error(f"{column} is empty")
        yield row


def _read_level(row: SheetRow, folder: Path, surveyor: Surveyor) -> Survey:
    """Read the level that a row names. An error gives the row's file and line."""
    with blaming(row.place):
        return surveyor.survey_level(folder / row.cells["map"].replace("\\", "/"), row.cells["level"])


def _parse_target_index(row: SheetRow, target_count: int) -> int:
    """Return a tally row's `target`, or raise an error if the level has no such target."""
    index = int(row.count("target"))
    if index >= target_count:
        raise row.error(f"target must be below {target_count}, as they are numbered from 0, not {index}")
    return index


def _parse_outcome(row: SheetRow) -> tuple[float, ...]:
    """Validate a tally row, and return (plays, failed, aim_m, size, score), with NaN for an empty cell."""
    plays = row.count("plays")
    failed = row.count("failed")
    if failed > plays:
        raise row.error(f"failed is {failed:g}, which is more than its {plays:g} plays")
    aim_m = _number_or_nan(row, "aim_m")
    size = _number_or_nan(row, "size")
    score = _number_or_nan(row, "score")
    if score > 1:
        raise row.error(f"score must be a fraction from 0 to 1, not {row.cells['score']}")
    return plays, failed, aim_m, size, score


def _number_or_nan(row: SheetRow, column: str) -> float:
    return row.number(column) if column in row.cells else np.nan
