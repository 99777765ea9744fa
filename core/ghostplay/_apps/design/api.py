"""Generating a map, as one function."""

import io
import itertools
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from ghostplay._apps.design.drafting import LevelBuilder
from ghostplay._base.errors import GhostplayError, needing, unknown
from ghostplay._base.files import AnyPath, check_empty, filling, write_atomically
from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import factory_for
from ghostplay._config.registry import load_registry
from ghostplay._config.schema import Difficulty, Settings
from ghostplay._model.designer import Designer
from ghostplay._model.level import Level, LevelSet, is_named
from ghostplay._model.playtest import Playtest
from ghostplay._model.roles import Game
from ghostplay._playtest.api import playtest
from ghostplay._playtest.report.folder import save
from ghostplay._running.runs import rng_for
from ghostplay._running.scheduler import Progress
from ghostplay._running.workers import Workers, open_scheduler

PLAYTEST_NAME = "playtest"
ROUNDS = 12

_AUTHOR = "Ghostplay (generated)"

log = logging.getLogger("ghostplay")


def generate(
    song: AnyPath,
    out: AnyPath,
    *,
    game: str | Game | None = None,
    difficulties: Sequence[str] | None = None,
    designer: str | Designer | None = None,
    rounds: int = ROUNDS,
    seed: int = 0,
    settings: Settings | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
) -> Playtest:
    """Make a map of a song, playtested and mended, and return its playtest. It needs the `audio` extra.

    Args:
        song: An ogg, egg, mp3, wav or flac file.
        out: A new or empty folder, which gets the map, and the report in playtest/.
        game: Whose map to make; by default, Beat Saber's.
        difficulties: Some of the game's, which `designs` lists; by default, all.
        designer: What chooses the notes, by its name or as an instance.
        rounds: Of playing and mending each difficulty, at most. With 0, the first draft stays.
        seed, settings, registry, workers, progress: As in `playtest`.

    Raises:
        GhostplayError: The song cannot be read, a name or a setting is wrong, or `out` is not empty.
    """
    if min(seed, rounds) < 0:
        raise GhostplayError("the seed and the rounds must be 0 or more")
    factory = factory_for((), {"designer": designer, "settings": settings}, game=game, registry=registry)
    wanted, out, tell = _wanted(factory, difficulties), Path(out), progress or (lambda done, total: None)
    check_empty(out)
    chosen: Designer = factory.component("designer")
    tell(0, total := (rounds + 4) * len(wanted))
    heard, steps, levels = chosen.hear(Path(song)), itertools.count(1), list[Level]()
    with open_scheduler(workers) as scheduler, filling(out) as folder:
        for name, difficulty in wanted.items():
            builder = LevelBuilder(name, difficulty, heard, chosen, factory, scheduler, levels[-1] if levels else None)
            levels.append(builder.level(rounds, rng_for(seed, name), lambda: tell(next(steps), total)))
        drafted = next(steps)
        source = LevelSet(path=out, title=heard.title, hash="", levels=(*levels,), author=_AUTHOR)
        factory.component("game").write(source, folder)
        write_atomically(folder / "song.ogg", heard.audio)
        _write_cover(folder / factory.component("game").cover_name, heard.cover)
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
    """List the games that `generate` serves, each with its usual `designer` and the names of its `difficulties`.

    `aims` gives each difficulty's `player`, and the `accuracy` that they should get.
    """
    layers = load_registry(registry)
    recipes = {game: ComponentFactory(layers, game, Document()).recipe for game in layers.at("games").values}
    return {
        game: {
            "designer": recipe.designer,
            "difficulties": list(recipe.difficulties),
            "aims": {
                name: {"player": one.player, "accuracy": one.accuracy} for name, one in recipe.difficulties.items()
            },
        }
        for game, recipe in recipes.items()
        if recipe.designer and recipe.difficulties
    }


def _write_cover(path: Path, png: bytes) -> None:
    if png and path.suffix != ".png":
        with needing("a cover", "ghostplay[audio]"):
            from PIL import Image
        Image.open(io.BytesIO(png)).convert("RGB").save(
            image := io.BytesIO(), Image.registered_extensions()[path.suffix]
        )
        png = image.getvalue()
    write_atomically(path, png)


def _wanted(factory: ComponentFactory, names: Sequence[str] | None) -> dict[str, Difficulty]:
    """In the registry's order, whatever the caller's."""
    known = factory.recipe.difficulties
    if not known:
        raise GhostplayError(f"the game {factory.game} names no difficulties to generate")
    game, wanted = factory.component("game"), set[str]()
    for name in [names] if isinstance(names, str) else names or known:
        if not (found := {one for one in known if is_named(game.level_id(one), name, game)}):
            raise GhostplayError(unknown("difficulty", name, known))
        wanted |= found
    return {name: difficulty for name, difficulty in known.items() if name in wanted}


def _warn_of_misses(result: Playtest, wanted: Mapping[str, Difficulty]) -> None:
    for level, difficulty in zip(result.levels, wanted.values(), strict=True):
        player = next(one for one in level.players if one.name == difficulty.player)
        if abs(player.accuracy - difficulty.accuracy) > 2 * difficulty.tolerance or player.pass_rate < 0.5:
            found = f"{player.name} scores {player.accuracy:.0%} and passes {player.pass_rate:.0%} of the runs"
            log.warning("%s: %s, where %.0f%% and a pass were wanted", level.id, found, 100 * difficulty.accuracy)
