"""Generating a map, as one function."""

import itertools
import logging
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from ghostplay._design.designer import Designer
from ghostplay._design.drafting import Drafter
from ghostplay._errors import GhostplayError, unknown
from ghostplay._files import check_empty, filling, write_atomically
from ghostplay._model.level import Level, LevelSet
from ghostplay._playtest.api import playtest
from ghostplay._playtest.results import Playtest
from ghostplay._playtest.runs import Progress
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._registry.layers import load_registry
from ghostplay._registry.options import AnyPath, composer_for_any
from ghostplay._registry.schema import Difficulty
from ghostplay._report.folder import save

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
    composer = composer_for_any((), {"designer": designer, "settings": settings}, game=game, registry=registry)
    wanted, out, tell = _wanted(composer, difficulties), Path(out), progress or (lambda done, total: None)
    check_empty(out)
    chosen: Designer = composer.component("designer")
    tell(0, total := (rounds + 4) * len(wanted))
    heard, steps, levels = chosen.hear(Path(song)), itertools.count(1), list[Level]()
    for name, difficulty in wanted.items():
        drafter = Drafter(name, difficulty, heard, chosen, composer, levels[-1] if levels else None)
        rng = np.random.default_rng([seed, zlib.crc32(name.encode("utf-8", "replace"))])
        levels.append(drafter.level(rounds, rng, lambda: tell(next(steps), total)))
    drafted = next(steps)
    with filling(out) as folder:
        source = LevelSet(path=out, title=heard.title, hash="", levels=(*levels,), author=_AUTHOR)
        composer.component("game").write(source, folder)
        write_atomically(folder / "song.ogg", heard.audio)
        write_atomically(folder / "cover.png", heard.cover)
        result = playtest(
            folder,
            players=list(dict.fromkeys([*composer.recipe.players, *(one.player for one in wanted.values())])),
            seed=seed,
            settings=settings,
            game=composer.game,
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
    layers = load_registry(None if registry is None else Path(registry))
    recipes = {game: Composer(layers, game, Document()).recipe for game in layers.at("games").values}
    return {
        game: {"designer": recipe.designer, "difficulties": list(recipe.difficulties)}
        for game, recipe in recipes.items()
        if recipe.designer and recipe.difficulties
    }


def _wanted(composer: Composer, names: Sequence[str] | None) -> dict[str, Difficulty]:
    """In the registry's order, whatever the caller's."""
    known = composer.recipe.difficulties
    if not known:
        raise GhostplayError(f"the game {composer.game} names no difficulties to generate")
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
