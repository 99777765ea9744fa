"""`ghostplay inspect`."""

from pathlib import Path
from typing import Any

from ghostplay._cli import flags
from ghostplay._cli.terminal import for_each, plain, print_json, show, table, warn
from ghostplay._config.options import open_map
from ghostplay._playtest.wording import clock
from ghostplay._types.level import LevelSet


def inspect(
    paths: flags.Paths,
    as_json: flags.Json = False,
    game: flags.Game = None,
    registry: flags.Registry = None,
) -> None:
    """List the levels in a map, and say which cannot be played and why."""

    def work(path: Path) -> None:
        factory, levels = open_map(path, {"game": game, "registry": registry})
        warn(path, levels.warnings)
        if as_json:
            print_json(_described(levels, factory.game))
        else:
            _show(levels, factory.game)

    for_each(paths, as_json, work)


def _described(source: LevelSet, game: str) -> dict[str, Any]:
    levels = [
        {"id": one.id, "counts": dict(one.counts), "first_s": one.first_s, "last_s": one.last_s, "skipped": one.skipped}
        for one in source.levels
    ]
    about = {"path": str(source.path), "game": game, "title": source.title, "hash": source.hash}
    return about | {"warnings": list(source.warnings), "missing_files": list(source.missing_files), "levels": levels}


def _show(source: LevelSet, game: str) -> None:
    kinds = list(dict.fromkeys(kind for level in source.levels for kind in level.counts))
    rows = (
        [level.id, *(level.counts.get(kind, 0) for kind in kinds), clock(level.first_s), clock(level.last_s)]
        for level in source.levels
    )
    show(
        plain(source.title or source.path.name, "bold"),
        plain(f"{game}, hash {source.hash}", "dim"),
        table(["Level", *map(str.capitalize, kinds), "First", "Last"], rows, numbers=slice(1, None)),
        *(plain(f"{level.id} cannot be played: {level.skipped}", "yellow") for level in source.levels if level.skipped),
        "",
    )
