"""Matching the rows of a table of scores with the levels of the maps on the disk.

A map is one song's files, and a level is one of its difficulties. Scores, the table that predictors use, names a level
as HASH/ID: the map's hash and the level's id.
"""

from collections.abc import Sequence

import numpy as np
from attrs import evolve

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import load_map
from ghostplay._play.map_index import MapIndex
from ghostplay._prediction.names import first_spellings, normalise_name
from ghostplay._prediction.tables import ScoreEntry
from ghostplay._types.level import Level, LevelSet, matches_level_name
from ghostplay._types.player import Player
from ghostplay._types.scores import Scores

_MAX_SCORE_TOLERANCE = 0.02  # relative; leaderboards and the game count chain notes slightly differently


def level_name(map_hash: str, level_id: str) -> str:
    """Return a level's name in Scores, which is HASH/ID."""
    return f"{map_hash.upper()}/{level_id}"


def match_levels(
    entries: Sequence[ScoreEntry], index: MapIndex, factory: ComponentFactory
) -> tuple[Scores, dict[str, Level]]:
    """Find the level that each row of a table refers to.

    A row names a map by its hash, and one of the map's levels by an id or, failing that, by the level's maximum score.
    A row that matches no level is kept, and its level is named HASH/ID or HASH/MAX_SCORE from the row's own values.

    Args:
        entries: The table's rows.
        index: Finds maps by hash.
        factory: Builds the game and its simulator.

    Returns:
        All the rows as Scores, matched or not; and the levels that were found, by their names in those Scores.
    """
    game = factory.component("game")
    # Convert the table's level names to the game's ids, and merge ids that differ only in case or spacing.
    level_ids = {entry.level: game.level_id(entry.level) for entry in entries if entry.level}
    spellings = first_spellings(level_ids.values())
    entries = [evolve(entry, level=spellings[level_ids[entry.level]]) if entry.level else entry for entry in entries]
    keys = [(entry.hash, entry.level, entry.max_score) for entry in entries]
    names = {}
    levels = {}
    source: LevelSet | None = None
    for key in sorted(set(keys), key=str):  # sorted, so that each map is read once
        map_hash, level_id, max_score = key
        names[key] = level_name(map_hash, level_id or f"{max_score or 0:.0f}")
        map = index.find(map_hash)
        if not map:
            continue
        if source is None or source.path != map:
            source = load_map(game, map)
        if level := _find_level(source, level_id, max_score, factory):
            names[key] = level_name(source.hash, level.id)
            levels[names[key]] = level
    scores = Scores(
        players=[entry.player for entry in entries],
        levels=[names[key] for key in keys],
        accuracy=[entry.accuracy for entry in entries],
        simulated=[entry.simulated for entry in entries],
    )
    return scores, levels


def _find_level(
    source: LevelSet, level_id: str | None, max_score: float | None, factory: ComponentFactory
) -> Level | None:
    """Return the playable level of the map `source` that a row refers to, or None.

    If `level_id` is given, it is the first level with that id. Otherwise it is the level whose maximum score is nearest
    to `max_score`, if that is within tolerance. If neither is given, the map must have only one playable level.
    """
    levels = [level for level in source.levels if not level.skipped]  # `skipped` says why one cannot be simulated
    if level_id is not None:
        return next(
            (level for level in levels if matches_level_name(normalise_name(level.id), normalise_name(level_id))), None
        )
    if not max_score:
        return levels[0] if len(levels) == 1 else None
    simulator = factory.without_overrides.component("simulator")
    errors = [abs(simulator.result(simulator.start(level, Player(""))).max_score / max_score - 1) for level in levels]
    return levels[int(np.argmin(errors))] if min(errors, default=1) <= _MAX_SCORE_TOLERANCE else None
