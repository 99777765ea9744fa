"""`ghostplay inspect`: list a map's levels without playing them.

A map (a LevelSet) is one song's folder or zip, and its levels are its difficulties.
"""

from pathlib import Path
from typing import Any

from rich.table import Table

from ghostplay._cli import flags
from ghostplay._cli.terminal import for_each_path, plain, print_json, print_warnings, show, table
from ghostplay._config.options import open_map
from ghostplay._playtest.wording import format_time
from ghostplay._types.level import Level, LevelSet


def inspect(
    paths: flags.Paths,
    as_json: flags.Json = False,
    game: flags.Game = None,
    registry: flags.Registry = None,
) -> None:
    """List the levels in a map, and say which cannot be played and why."""

    def inspect_map(path: Path) -> None:
        # The factory knows the map's game: `game` is its name, and `component("game")` builds the Game object.
        factory, level_set = open_map(path, {"game": game, "registry": registry})
        print_warnings(path, level_set.warnings)
        if as_json:
            print_json(_map_to_dict(level_set, factory.game))
        else:
            _show_map(level_set, factory.component("game").display_name or factory.game)

    for_each_path(paths, as_json, inspect_map)


def _map_to_dict(level_set: LevelSet, game: str) -> dict[str, Any]:
    """Return what `--json` prints for a map."""
    return {
        "path": str(level_set.path),
        "game": game,
        "title": level_set.title,
        "hash": level_set.hash,
        "warnings": list(level_set.warnings),
        "missing_files": list(level_set.missing_files),
        "levels": [_level_to_dict(level) for level in level_set.levels],
    }


def _level_to_dict(level: Level) -> dict[str, Any]:
    """Return a level's JSON. `counts` has its notes, walls and so on; `skipped` is why it cannot be played."""
    return {
        "id": level.id,
        "counts": dict(level.counts),
        "first_s": level.first_s,
        "last_s": level.last_s,
        "skipped": level.skipped,
    }


def _show_map(level_set: LevelSet, game_name: str) -> None:
    """Print a map's title, a table of its levels, and the reason for each level that cannot be played."""
    unplayable = [level for level in level_set.levels if level.skipped]
    show(
        plain(level_set.title or level_set.path.name, "bold"),
        plain(f"{game_name}, hash {level_set.hash}", "dim"),
        _levels_table(level_set),
        *(plain(f"{level.display_name} cannot be played: {level.skipped}", "yellow") for level in unplayable),
        "",
    )


def _levels_table(level_set: LevelSet) -> Table:
    """Tabulate each level's name, id, counts of notes, walls and so on, and its start and end times."""
    kinds = list(dict.fromkeys(kind for level in level_set.levels for kind in level.counts))
    rows = []
    for level in level_set.levels:
        counts = [level.counts.get(kind, 0) for kind in kinds]
        rows.append([level.display_name, level.id, *counts, format_time(level.first_s), format_time(level.last_s)])
    headers = ["Level", "ID for --level", *map(str.capitalize, kinds), "Start", "End"]
    return table(headers, rows, numbers=slice(2, None))
