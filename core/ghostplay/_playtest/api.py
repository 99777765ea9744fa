"""The main job, as one function."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ghostplay._demand.assessment import Assessment
from ghostplay._demand.model import load_model
from ghostplay._errors import GhostplayError
from ghostplay._findings import find, shortened, with_levels_judged
from ghostplay._model.arrays import Floats
from ghostplay._model.level import Level, LevelSet
from ghostplay._model.result import Judgement
from ghostplay._playtest.rating import panel_of, rating_of
from ghostplay._playtest.results import LevelResults, PlayerResults, Playtest
from ghostplay._playtest.runs import Booking, Progress, play_all
from ghostplay._registry.options import AnyPath, composer_for, composer_for_any, located
from ghostplay._roles import Game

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
    path = located(path, settings, registry)
    composer = composer_for(path, choices, game=game, registry=registry, preset=preset)
    recipe, reader = composer.recipe, composer.component("game")
    source = reader.read(path)
    levels, skipped = chosen_levels(source, level)
    if not recipe.players:
        raise GhostplayError(f"{path}: no player is named")

    load_model(recipe.demand)  # so that a damaged one is refused before any run
    cast = [
        Booking(rig=composer.rig(name), runs=recipe.runs, seed=seed, runs_with_motion=_RUNS_WITH_MOTION)
        for name in dict.fromkeys(recipe.players)
    ]
    panel = panel_of(composer)
    played = play_all(levels, [*cast, *panel], workers, progress)

    def results_of(level: Level) -> LevelResults:
        results = tuple(PlayerResults(player=one.rig.player, runs=(*played[level, one],)) for one in cast)
        stars = rating_of(level, composer, [played[level, one] for one in panel])
        assessment = cast[0].rig.assess(level)
        return LevelResults(
            level=level,
            players=results,
            rating=stars.pop("stars", None),
            rating_parts=stars,
            risk=_risk(assessment, results),
            findings=shortened(find(level, reader.suspects(level), results, assessment)),
        )

    return Playtest(
        game=composer.game,
        source=source,
        levels=with_levels_judged([results_of(level) for level in levels], composer.usual.recipe.players),
        skipped=skipped,
        seed=seed,
        components=composer.names,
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
    path = located(path, None, registry)
    reader: Game = composer_for(path, {}, game=game, registry=registry).component("game")
    return reader.read(path)


def example(game: str | None = None) -> Path:
    """The small map that comes with a game; by default, with Beat Saber. Copy it before you change it."""
    composer = composer_for_any((), {}, game=game, registry=None)
    reader: Game = composer.component("game")
    if reader.example is None:
        raise GhostplayError(f"the game {composer.game} comes with no example")
    return reader.example


def chosen_levels(source: LevelSet, id: str | None) -> tuple[list[Level], dict[str, str]]:
    levels = source.levels if id is None else (source.level(id),)
    skipped = {level.id: level.skipped for level in levels if level.skipped}
    if len(skipped) == len(levels):
        reasons = "; ".join(f"{id} is skipped: {reason}" for id, reason in list(skipped.items())[:3])
        raise GhostplayError(f"{source.path}: nothing can be played; {reasons or 'it has no levels'}")
    return [level for level in levels if not level.skipped], skipped
