"""The main job, as one function."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ghostplay._errors import GhostplayError
from ghostplay._findings import find, with_order_checked
from ghostplay._model.level import Level, LevelSet
from ghostplay._playtest.rating import rating
from ghostplay._playtest.results import LevelResults, PlayerResults, Playtest
from ghostplay._playtest.runs import Progress, play_all
from ghostplay._registry.options import AnyPath, composer_for
from ghostplay._roles import Game


def playtest(
    path: AnyPath,
    *,
    players: Sequence[str] | None = None,
    level: str | None = None,
    runs: int | None = None,
    seed: int = 0,
    preset: str | None = None,
    generator: str | None = None,
    selector: str | None = None,
    simulator: str | None = None,
    tracker: str | None = None,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    game: str | None = None,
    registry: AnyPath | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> Playtest:
    """Play a map's levels with simulated players. What is left as None comes from the registry.

    `settings` go to components by name, as in {"planner": {"candidates": 32}}. With more than one worker, a script
    must keep its own work under `if __name__ == "__main__":`. Bad input raises GhostplayError.
    """
    if seed < 0 or workers < 1:
        raise GhostplayError("the seed must be 0 or more, and there must be at least one worker")
    parts = {"generator": generator, "selector": selector, "simulator": simulator, "tracker": tracker}
    choices = parts | {
        "players": [players] if isinstance(players, str) else players,
        "runs": runs,
        "settings": settings,
    }
    composer = composer_for(Path(path), choices, game=game, registry=registry, preset=preset)
    recipe, reader = composer.recipe, composer.component("game")
    source = reader.read(Path(path))
    levels, skipped = _chosen(source, level)
    if not recipe.players:
        raise GhostplayError(f"{path}: no player is named")

    scale = recipe.rating
    counts = dict.fromkeys(recipe.players, recipe.runs)
    for name in scale.players:
        counts[name] = max(counts.get(name, 0), scale.runs)
    rigs = {name: composer.rig(name) for name in counts}
    played = play_all(levels, [(rigs[name], count) for name, count in counts.items()], seed, workers, progress)

    def results_of(level: Level) -> LevelResults:
        cast = tuple(
            PlayerResults(player=rigs[name].player, runs=(*played[level.id, name][: recipe.runs],))
            for name in dict.fromkeys(recipe.players)
        )
        panel = [[run.result for run in played[level.id, name][: scale.runs]] for name in scale.players]
        stars = rating(panel, scale) if panel else None
        return LevelResults(level=level, players=cast, rating=stars, findings=find(level, reader.suspects(level), cast))

    return Playtest(
        game=composer.game,
        source=source,
        levels=with_order_checked([results_of(level) for level in levels]),
        skipped=skipped,
        seed=seed,
        components=composer.names,
        reader=reader,
    )


def read_levels(path: AnyPath, *, game: str | None = None, registry: AnyPath | None = None) -> LevelSet:
    """Read a map with whichever game recognises it."""
    reader: Game = composer_for(Path(path), {}, game=game, registry=registry).component("game")
    return reader.read(Path(path))


def _chosen(source: LevelSet, id: str | None) -> tuple[list[Level], dict[str, str]]:
    levels = source.levels if id is None else (source.level(id),)
    skipped = {level.id: level.skipped for level in levels if level.skipped}
    if len(skipped) == len(levels):
        reasons = "; ".join(f"{id} is skipped: {reason}" for id, reason in list(skipped.items())[:3])
        raise GhostplayError(f"{source.path}: nothing can be played; {reasons or 'it has no levels'}")
    return [level for level in levels if not level.skipped], skipped
