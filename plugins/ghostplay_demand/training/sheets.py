"""Records and ratings that come as tables: each row names a map, by a path from the table's folder, and a level."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import Floats, Survey, Surveyor
from ghostplay.reading import SheetRow, blaming, read_sheet
from ghostplay_demand.stars import PARTS
from ghostplay_demand.symmetry import features_both_ways
from ghostplay_demand.training.records import OUTCOME, Record, tally_record

_MEASURES = ("aim_m", "size", "score")


@frozen(eq=False, kw_only=True)
class RatedLevel:
    """A level whose rating is known."""

    map: str  # its hash
    times_s: Floats  # of its strikes
    features: tuple[Floats, Floats]  # of its strikes, and of their mirror image
    ratings: Floats  # (PARTS,), with NaN for one that is not known


def read_tallies(path: Path, surveyor: Surveyor) -> Iterator[Record]:
    """Read a record for each level and person. A row counts the plays of one target, and how many failed it."""
    needed, groups = ("map", "level", "target", "plays", "failed"), defaultdict(list)
    for row in _rows(path, needed, (*_MEASURES, "person")):
        groups[row.cells["map"], row.cells["level"], row.cells.get("person", path.name)].append(row)
    for (*_, person), rows in groups.items():
        survey = _survey(rows[0], path.parent, surveyor)
        targets = np.array([_target(row, len(survey.strike_indices)) for row in rows])
        yield tally_record(survey, targets, np.array([_outcome(row) for row in rows], OUTCOME), person)


def read_ratings(path: Path, surveyor: Surveyor) -> Iterator[RatedLevel]:
    """Read a level for each row."""
    for row in _rows(path, ("map", "level", "stars"), PARTS[1:]):
        survey = _survey(row, path.parent, surveyor)
        if not len(survey.strikes):
            raise row.fault(f"{row.cells['level']} has nothing to strike")
        ratings = np.array([row.number(part) if part in row.cells else np.nan for part in PARTS])
        features = features_both_ways(survey.strikes)
        yield RatedLevel(map=survey.map_hash, times_s=survey.strikes["time_s"], features=features, ratings=ratings)


def _rows(path: Path, needed: tuple[str, ...], optional: tuple[str, ...]) -> Iterator[SheetRow]:
    for row in read_sheet(path, dict.fromkeys((*needed, *optional), ()), needed):
        if empty := [column for column in needed if column not in row.cells]:
            raise row.fault(f"{empty[0]} is empty")
        yield row


def _survey(row: SheetRow, folder: Path, surveyor: Surveyor) -> Survey:
    with blaming(row.place):
        return surveyor.survey_level(folder / row.cells["map"].replace("\\", "/"), row.cells["level"])


def _target(row: SheetRow, count: int) -> int:
    if (number := int(row.count("target"))) >= count:
        raise row.fault(f"target must be below {count}, as they are numbered from 0, not {number}")
    return number


def _outcome(row: SheetRow) -> tuple[float, ...]:
    plays, failed = row.count("plays"), row.count("failed")
    if failed > plays:
        raise row.fault(f"failed is {failed:g}, which is more than its {plays:g} plays")
    aim_m, size, score = (row.number(name) if name in row.cells else np.nan for name in _MEASURES)
    if score > 1:
        raise row.fault(f"score must be a share from 0 to 1, not {row.cells['score']}")
    return plays, failed, aim_m, size, score
