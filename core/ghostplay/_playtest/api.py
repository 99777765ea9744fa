"""The main job, as one function."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ghostplay._base.arrays import Floats
from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import AnyPath
from ghostplay._config.options import factory_for, find_or_download
from ghostplay._model.demand.assessment import Assessment
from ghostplay._model.demand.model import load_model
from ghostplay._model.level import Level, LevelSet
from ghostplay._model.playtest import LevelResults, PlayerResults, Playtest
from ghostplay._model.result import Judgement
from ghostplay._model.roles import Game
from ghostplay._playtest.findings import add_level_findings, find, shorten
from ghostplay._playtest.rating import Rater
from ghostplay._running.local import Local
from ghostplay._running.runs import play_groups, specs_for
from ghostplay._running.scheduler import Progress

_RUNS_WITH_MOTION = 4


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
    demand: AnyPath | None = None,
) -> Playtest:
    """Play a map's levels with simulated players. What is left as None comes from the registry.

    `settings` go to components by name, as in {"planner": {"candidates": 32}}. `demand` is a demand model's file,
    in place of the shipped one. With more than one worker, a script must keep its own work under
    `if __name__ == "__main__":`. Bad input raises GhostplayError.
    """
    if seed < 0 or workers < 1:
        raise GhostplayError("the seed must be 0 or more, and there must be at least one worker")
    parts = {"generator": generator, "selector": selector, "simulator": simulator, "tracker": tracker}
    choices = parts | {
        "players": [players] if isinstance(players, str) else players,
        "runs": runs,
        "settings": settings,
        "demand": demand,
    }
    path = find_or_download(path, settings, registry)
    factory = factory_for(path, choices, game=game, registry=registry, preset=preset)
    recipe, reader = factory.recipe, factory.component("game")
    source = reader.read(path)
    levels, skipped = playable_levels(source, level)
    if not recipe.players:
        raise GhostplayError(f"{path}: no player is named")

    load_model(recipe.demand)  # so that a damaged one is refused before any run
    agents, rater = [factory.agent(name) for name in dict.fromkeys(recipe.players)], Rater.of(factory)
    groups = [
        [*(specs_for(agent, level, recipe.runs, seed, _RUNS_WITH_MOTION) for agent in agents), *rater.specs(level)]
        for level in levels
    ]
    played = iter(play_groups([group for own in groups for group in own], Local(workers), progress))

    def results_of(level: Level) -> LevelResults:
        results = tuple(next(played) for _ in agents)
        stars, assessment = rater.rate(level, [next(played) for _ in rater.panel]), agents[0].assess(level)
        return LevelResults(
            level=level,
            players=results,
            rating=stars.pop("stars", None),
            rating_parts=stars,
            risk=_risk(assessment, results),
            findings=shorten(find(level, reader.suspects(level), results, assessment)),
        )

    return Playtest(
        game=factory.game,
        source=source,
        levels=add_level_findings([results_of(level) for level in levels], factory.usual.recipe.players),
        skipped=skipped,
        seed=seed,
        components=factory.names,
        reader=reader,
    )


def _risk(assessment: Assessment, players: Sequence[PlayerResults]) -> Floats:
    """The demand model knows only strikes. Any other target's risk is the share of the runs that lost it."""
    runs = [run.result.targets for player in players for run in player.runs]
    lost = np.zeros((len(runs), len(runs[0])))
    for row, targets in zip(lost, runs, strict=True):
        row[: len(targets)] = targets["judgement"][: len(row)] != Judgement.GOOD
    return assessment.risk_of(runs[0]["time_s"], lost.mean(axis=0))


def read_levels(path: AnyPath, *, game: str | None = None, registry: AnyPath | None = None) -> LevelSet:
    """Read a map with whichever game recognises it."""
    path = find_or_download(path, None, registry)
    reader: Game = factory_for(path, {}, game=game, registry=registry).component("game")
    return reader.read(path)


def example(game: str | None = None) -> Path:
    """The small map that comes with a game; by default, with Beat Saber. Copy it before you change it."""
    factory = factory_for((), {}, game=game, registry=None)
    reader: Game = factory.component("game")
    if reader.example is None:
        raise GhostplayError(f"the game {factory.game} comes with no example")
    return reader.example


def playable_levels(source: LevelSet, id: str | None) -> tuple[list[Level], dict[str, str]]:
    levels = source.levels if id is None else (source.level(id),)
    skipped = {level.id: level.skipped for level in levels if level.skipped}
    if len(skipped) == len(levels):
        reasons = "; ".join(f"{id} is skipped: {reason}" for id, reason in list(skipped.items())[:3])
        raise GhostplayError(f"{source.path}: nothing can be played; {reasons or 'it has no levels'}")
    return [level for level in levels if not level.skipped], skipped
