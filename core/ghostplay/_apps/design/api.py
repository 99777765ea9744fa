"""Generating a map, as one function."""

import itertools
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from ghostplay._apps.design.drafting import LevelBuilder
from ghostplay._base.errors import GhostplayError, unknown
from ghostplay._base.files import AnyPath, check_empty, filling, write_atomically
from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import factory_for
from ghostplay._config.registry import load_registry
from ghostplay._config.schema import Difficulty
from ghostplay._model.designer import Designer
from ghostplay._model.level import Level, LevelSet
from ghostplay._model.playtest import Playtest
from ghostplay._playtest.api import playtest
from ghostplay._playtest.report.folder import save
from ghostplay._running.local import Local
from ghostplay._running.runs import rng_for
from ghostplay._running.scheduler import Progress

PLAYTEST_NAME = "playtest"
ROUNDS = 12

_AUTHOR = "Ghostplay (generated)"

log = logging.getLogger("ghostplay")


def generate(
    song: AnyPath,
    out: AnyPath,
    *,
    game: str | None = None,
    difficulties: Sequence[str] | None = None,
    designer: str | None = None,
    rounds: int = ROUNDS,
    seed: int = 0,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    registry: AnyPath | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> Playtest:
    """Write a map of a song into a new or empty folder, and its playtest beside it, which is returned.

    Each difficulty, by default all of the game's, is played and mended up to `rounds` times.
    """
    if min(seed, rounds) < 0:
        raise GhostplayError("the seed and the rounds must be 0 or more")
    factory = factory_for((), {"designer": designer, "settings": settings}, game=game, registry=registry)
    wanted, out, tell = _wanted(factory, difficulties), Path(out), progress or (lambda done, total: None)
    check_empty(out)
    chosen: Designer = factory.component("designer")
    tell(0, total := (rounds + 4) * len(wanted))
    heard, steps, levels = chosen.hear(Path(song)), itertools.count(1), list[Level]()
    for name, difficulty in wanted.items():
        builder = LevelBuilder(name, difficulty, heard, chosen, factory, Local(workers), levels[-1] if levels else None)
        levels.append(builder.level(rounds, rng_for(seed, name), lambda: tell(next(steps), total)))
    drafted = next(steps)
    with filling(out) as folder:
        source = LevelSet(path=out, title=heard.title, hash="", levels=(*levels,), author=_AUTHOR)
        factory.component("game").write(source, folder)
        write_atomically(folder / "song.ogg", heard.audio)
        write_atomically(folder / "cover.png", heard.cover)
        result = playtest(
            folder,
            players=list(dict.fromkeys([*factory.recipe.players, *(one.player for one in wanted.values())])),
            seed=seed,
            settings=settings,
            game=factory.game,
            registry=registry,
            workers=workers,
            progress=lambda done, runs: tell(drafted + (total - drafted) * done // runs, total),
        )
        result = evolve(result, source=evolve(result.source, path=out))
        save(result, folder / PLAYTEST_NAME)
    _warn_of_misses(result, wanted)
    return result


def designs(registry: AnyPath | None = None) -> dict[str, dict[str, Any]]:
    """For each game that levels can be generated for, its usual `designer` and the names of its `difficulties`."""
    layers = load_registry(registry)
    recipes = {game: ComponentFactory(layers, game, Document()).recipe for game in layers.at("games").values}
    return {
        game: {"designer": recipe.designer, "difficulties": list(recipe.difficulties)}
        for game, recipe in recipes.items()
        if recipe.designer and recipe.difficulties
    }


def _wanted(factory: ComponentFactory, names: Sequence[str] | None) -> dict[str, Difficulty]:
    """In the registry's order, whatever the caller's."""
    known = factory.recipe.difficulties
    if not known:
        raise GhostplayError(f"the game {factory.game} names no difficulties to generate")
    folded = {
        name.casefold().replace("+", "plus"): name for name in ([names] if isinstance(names, str) else names or known)
    }
    for key in folded.keys() - map(str.casefold, known):
        raise GhostplayError(unknown("difficulty", folded[key], known))
    return {name: difficulty for name, difficulty in known.items() if name.casefold() in folded}


def _warn_of_misses(result: Playtest, wanted: Mapping[str, Difficulty]) -> None:
    for level, difficulty in zip(result.levels, wanted.values(), strict=True):
        player = next(one for one in level.players if one.name == difficulty.player)
        if abs(player.accuracy - difficulty.accuracy) > 2 * difficulty.tolerance or player.pass_rate < 0.5:
            found = f"{player.name} scores {player.accuracy:.0%} and passes {player.pass_rate:.0%} of the runs"
            log.warning("%s: %s, where %.0f%% and a pass were wanted", level.id, found, 100 * difficulty.accuracy)
