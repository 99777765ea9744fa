"""Generating a map, as one function."""

import itertools
import logging
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import factory_for, find_or_download, load_map
from ghostplay._config.registry import load_registry
from ghostplay._config.schema import Settings
from ghostplay._generation.aiming import aimed
from ghostplay._generation.drafting import LevelBuilder
from ghostplay._generation.orders import Order, orders_for
from ghostplay._generation.packing import write_map
from ghostplay._play.runs import rng_for
from ghostplay._play.scheduler import Progress
from ghostplay._play.workers import Workers, open_scheduler
from ghostplay._playtest.report.folder import save
from ghostplay._playtest.results import Playtest
from ghostplay._playtest.spec import PlaytestSpec
from ghostplay._roles.capability import require_support
from ghostplay._roles.designer import Designer, SupportsTakeAfter
from ghostplay._roles.game import Game
from ghostplay._roles.writing import SupportsWrite
from ghostplay._types.level import Level, LevelSet, is_named
from ghostplay._util.errors import ConfigError
from ghostplay._util.files import AnyPath
from ghostplay._util.outputs import check_empty, filling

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
    stars: float | Sequence[float] = (),
    player: str | None = None,
    accuracy: float | None = None,
    like: AnyPath | None = None,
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
        song: An audio file, such as ogg, mp3, m4a or flac.
        out: A new or empty folder, which gets the map, and the report in playtest/.
        game: Whose map to make; by default, Beat Saber's.
        difficulties: Some of the game's, which `designs` lists; by default, all.
        stars: A rating to aim at, or several. Each gets a level, under the nearest of the difficulties.
        player, accuracy: Or else make one level, at which this player gets this accuracy; by default, 0.85.
        like: A map whose style to take after.
        designer: What chooses the notes, by its name or as an instance.
        rounds: Of playing and mending each difficulty, at most. With 0, the first draft stays.
        seed, settings, registry, workers, progress: As in `playtest`.

    Raises:
        GhostplayError: The song cannot be read, a name or a setting is wrong, or `out` is not empty.
    """
    if min(seed, rounds) < 0:
        raise ConfigError("the seed and the rounds must be 0 or more")
    factory = factory_for((), {"designer": designer, "settings": settings}, game=game, registry=registry)
    orders = orders_for(factory, difficulties, [stars] if isinstance(stars, int | float) else stars, player, accuracy)
    out, tell = Path(out), progress or (lambda done, total: None)
    check_empty(out)
    require_support(factory.component("game"), SupportsWrite)  # before the long work
    chosen: Designer = factory.component("designer")
    if like is not None:
        model = load_map(factory.component("game"), find_or_download(like, settings, registry))
        chosen = require_support(chosen, SupportsTakeAfter).take_after(model.path)
    tell(0, total := (rounds + 4) * len(orders))
    heard, steps, built = chosen.hear(Path(song)), itertools.count(1), dict[str, tuple[LevelBuilder, Level]]()
    with open_scheduler(workers) as scheduler, filling(out) as folder:
        for order in orders:
            first = LevelBuilder(order.names[0], order.wanted, heard, chosen, factory, scheduler, stars=order.stars)
            builder, level = _built(first, order, built, rounds, seed, lambda: tell(min(next(steps), total - 1), total))
            built[builder.name] = builder, level
        drafted, (builders, levels) = min(next(steps), total - 1), zip(*built.values(), strict=True)
        source = LevelSet(path=out, title=heard.title, hash="", levels=levels, author=_AUTHOR)
        write_map(source, heard, factory.component("game"), folder)
        players = list(dict.fromkeys([*factory.recipe.players, *(one.wanted.player for one in builders)]))
        options = {"players": players, "seed": seed, "settings": settings, "game": factory.game, "registry": registry}
        spec = PlaytestSpec.of(folder, options)
        result = spec.run(scheduler, _progress_between(drafted, total, tell))
        result = evolve(result, source=evolve(result.source, path=out))
        save(result, folder / PLAYTEST_NAME)
    _warn_of_misses(result, builders)
    return result


def _progress_between(first_step: int, steps: int, tell: Progress) -> Progress:
    """Report a playtest's runs as the remaining steps. Extra runs raise their total, but no step is taken back."""
    reached = first_step

    def report(done: int, runs: int) -> None:
        nonlocal reached
        reached = max(reached, first_step + (steps - first_step) * done // runs)
        tell(reached, steps)

    return report


def _built(
    builder: LevelBuilder,
    order: Order,
    earlier: Mapping[str, tuple[LevelBuilder, Level]],
    rounds: int,
    seed: int,
    on_round: Callable[[], object],
) -> tuple[LevelBuilder, Level]:
    """It takes a name after those of the earlier levels, and unless it is aimed it rates above them."""
    rng, ladder = rng_for(seed, builder.name), builder.factory.recipe.difficulties
    if not order.is_aimed:
        builder = evolve(builder, easier=[*earlier.values()][-1][1] if earlier else None)
        return builder, builder.level(rounds, rng, on_round)
    free = [*ladder][[*ladder].index([*earlier][-1]) + 1 :] if earlier else [*ladder]
    builder, chords = aimed(builder, ladder, [name for name in order.names if name in free], rng, on_round)
    return builder, builder.mended(chords, rounds, rng, on_round)


def designs(registry: AnyPath | None = None) -> dict[str, dict[str, Any]]:
    """List the games that `generate` serves, each with its usual `designer` and the names of its `difficulties`.

    `aims` gives each difficulty's `player`, and the `accuracy` that they should get. `players` are its usual ones.
    """
    layers = load_registry(registry)
    recipes = {game: ComponentFactory(layers, game, Document()).recipe for game in layers.at("games").values}
    return {
        game: {
            "designer": recipe.designer,
            "difficulties": list(recipe.difficulties),
            "players": list(recipe.players),
            "aims": {
                name: {"player": one.player, "accuracy": one.accuracy} for name, one in recipe.difficulties.items()
            },
        }
        for game, recipe in recipes.items()
        if recipe.designer and recipe.difficulties
    }


def _warn_of_misses(result: Playtest, builders: Sequence[LevelBuilder]) -> None:
    for builder, in_order in zip(builders, result.levels, strict=True):
        level = next((one for one in result.levels if is_named(one.id, builder.name)), in_order)  # a game may sort them
        wanted, player = builder.wanted, next(one for one in level.players if one.name == builder.wanted.player)
        if builder.stars is not None:
            if abs((level.rating or 0) - builder.stars) > builder.tolerance:
                found = f"rates {level.rating:g}, which is as near as this song allows"
                log.warning("%s: %s, where %g was wanted", level.id, found, builder.stars)
        elif abs(player.accuracy - wanted.accuracy) > 2 * wanted.tolerance or player.pass_rate < 0.5:
            found = f"{player.name} scores {player.accuracy:.0%} and passes {player.pass_rate:.0%} of the runs"
            log.warning("%s: %s, where %.0f%% and a pass were wanted", level.id, found, 100 * wanted.accuracy)
