"""Records and ratings that come as tables: each row names a map, by a path from the table's folder, and a level."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._play.demand.stars import PARTS
from ghostplay._play.demand.survey import strikes_of
from ghostplay._play.demand.symmetry import features_both_ways
from ghostplay._training.demand.records import OUTCOME, Record, Targets
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.player import Player
from ghostplay._util.arrays import Floats
from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.sheets import Row, read_sheet

_ANYONE = Player("anyone")
_MEASURES = ("aim_m", "size", "score")


@frozen(eq=False, kw_only=True)
class RatedLevel:
    """A level whose rating is known."""

    map: str  # its hash
    times_s: Floats  # of its strikes
    features: tuple[Floats, Floats]  # of its strikes, and of their mirror image
    ratings: Floats  # (PARTS,), with NaN for one that is not known


def read_tallies(path: Path, factory: ComponentFactory) -> Iterator[Record]:
    """A record for each level and person. A row counts the plays of one target, and how many failed it."""
    needed, groups = ("map", "level", "target", "plays", "failed"), defaultdict(list)
    for row in _rows(path, needed, (*_MEASURES, "person")):
        groups[row.cells["map"], row.cells["level"], row.cells.get("person", path.name)].append(row)
    level_of = _level_reader(path, factory)
    for (*_, person), rows in groups.items():
        source, level = level_of(rows[0])
        targets = Targets.of(level, _ANYONE, factory)
        numbers = np.array([_target(row, len(targets.strikes)) for row in rows])
        outcomes = np.array([_outcome(row) for row in rows], OUTCOME)
        yield targets.record(numbers, outcomes, map=source.hash.upper(), person=person, is_replay=False)


def read_ratings(path: Path, factory: ComponentFactory) -> Iterator[RatedLevel]:
    """A level for each row."""
    game, simulator, level_of = (
        factory.component("game"),
        factory.component("simulator"),
        _level_reader(path, factory),
    )
    for row in _rows(path, ("map", "level", "stars"), PARTS[1:]):
        source, level = level_of(row)
        if not len(strikes := strikes_of(level, _ANYONE, game, simulator)):
            raise row.fault(f"{level.id} has nothing to strike")
        ratings = np.array([row.number(part) if part in row.cells else np.nan for part in PARTS])
        features = features_both_ways(strikes)
        yield RatedLevel(map=source.hash.upper(), times_s=strikes["time_s"], features=features, ratings=ratings)


def _rows(path: Path, needed: tuple[str, ...], optional: tuple[str, ...]) -> Iterator[Row]:
    for row in read_sheet(path, dict.fromkeys((*needed, *optional), ()), needed):
        if empty := [column for column in needed if column not in row.cells]:
            raise row.fault(f"{empty[0]} is empty")
        yield row


def _level_reader(table: Path, factory: ComponentFactory) -> Callable[[Row], tuple[LevelSet, Level]]:
    game = factory.component("game")
    read = functools.lru_cache(maxsize=1)(game.read)

    def level_of(row: Row) -> tuple[LevelSet, Level]:
        with blaming(row.place):
            source = read(table.parent / row.cells["map"].replace("\\", "/"))
            level = source.level(row.cells["level"], game)
            if level.skipped:
                raise GhostplayError(f"{level.id} cannot be played: {level.skipped}")
        return source, level

    return level_of


def _target(row: Row, count: int) -> int:
    if (number := int(row.count("target"))) >= count:
        raise row.fault(f"target must be below {count}, as they are numbered from 0, not {number}")
    return number


def _outcome(row: Row) -> tuple[float, ...]:
    plays, failed = row.count("plays"), row.count("failed")
    if failed > plays:
        raise row.fault(f"failed is {failed:g}, which is more than its {plays:g} plays")
    aim_m, size, score = (row.number(name) if name in row.cells else np.nan for name in _MEASURES)
    if score > 1:
        raise row.fault(f"score must be a share from 0 to 1, not {row.cells['score']}")
    return plays, failed, aim_m, size, score
