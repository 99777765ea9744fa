"""The public functions `generate` and `designs`."""

import itertools
import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import factory_for, find_or_download, load_map
from ghostplay._config.registry import load_registry
from ghostplay._config.schema import Settings
from ghostplay._generation.builder import LevelBuilder
from ghostplay._generation.density_search import search_density
from ghostplay._generation.level_requests import LevelRequest, make_requests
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
from ghostplay._types.level import Level, LevelSet, matches_level_name
from ghostplay._util.errors import ConfigError
from ghostplay._util.files import AnyPath
from ghostplay._util.outputs import check_empty, stage_new_folder

PLAYTEST_FOLDER = "playtest"
DEFAULT_ROUNDS = 12

_AUTHOR = "Ghostplay (generated)"
_PLAYTEST_STEPS_PER_LEVEL = 4  # the final playtest's part of the progress, beside one step for each round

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
    rounds: int = DEFAULT_ROUNDS,
    seed: int = 0,
    settings: Settings | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
) -> Playtest:
    """Generate a map from a song, playtesting and repairing each level. It needs the `audio` extra.

    Args:
        song: An audio file, such as ogg, mp3, m4a or flac.
        out: A new or empty folder, which gets the map, and the report in playtest/.
        game: The game to make the map for; by default, Beat Saber.
        difficulties: Which of the game's difficulties to make, from those that `designs` lists; by default, all.
        stars: A target rating, or several. Each gets a level, which is named after the nearest difficulty.
        player: Make one level for this player, in place of `stars`.
        accuracy: The accuracy that `player` should get, from 0 to 1; by default, 0.85.
        like: A map whose style to copy.
        designer: The component that chooses the notes, by name or as an instance.
        rounds: The maximum rounds of playtesting and repair for each level. With 0, the first draft is kept.
        seed: The random seed. The same seed gives the same map.
        settings: Components' settings, as in `playtest`.
        registry: A registry file of your own, as in `playtest`.
        workers: How many cores to use, or a Ray cluster, as in `playtest`.
        progress: Called with the steps done and their total.

    Returns:
        The playtest of the finished map.

    Raises:
        FileError: The song cannot be read, or `out` is not empty.
        ConfigError: A name, a setting or an argument is wrong.
        NotSupportedError: The game or the designer cannot do what is asked.
    """
    if min(seed, rounds) < 0:
        raise ConfigError("the seed and the rounds must be 0 or more")
    factory = factory_for((), {"designer": designer, "settings": settings}, game=game, registry=registry)
    ratings = [stars] if isinstance(stars, int | float) else stars
    requests = make_requests(factory, difficulties, ratings, player, accuracy)
    out = Path(out)
    check_empty(out)
    require_support(factory.component("game"), SupportsWrite)  # before the slow work
    level_designer: Designer = factory.component("designer")
    if like is not None:
        style_map = load_map(factory.component("game"), find_or_download(like, settings, registry))
        level_designer = require_support(level_designer, SupportsTakeAfter).take_after(style_map.path)

    report = progress or (lambda done, total: None)
    total_steps = (rounds + _PLAYTEST_STEPS_PER_LEVEL) * len(requests)
    steps = (min(step, total_steps - 1) for step in itertools.count(1))
    report(0, total_steps)
    analysed = level_designer.hear(Path(song))
    builders: list[LevelBuilder] = []
    levels: list[Level] = []
    with open_scheduler(workers) as scheduler, stage_new_folder(out) as folder:
        for request in requests:
            builder = LevelBuilder(
                request.names[0], request.difficulty, analysed, level_designer, factory, scheduler, stars=request.stars
            )
            if levels and not request.needs_density_search:
                builder = evolve(builder, easier_level=levels[-1])
            previous_name = builders[-1].name if builders else None
            builder, level = _build_level(
                builder, request, previous_name, rounds, seed, lambda: report(next(steps), total_steps)
            )
            builders.append(builder)
            levels.append(level)
        source = LevelSet(path=out, title=analysed.title, hash="", levels=tuple(levels), author=_AUTHOR)
        write_map(source, analysed, factory.component("game"), folder)

        players = list(dict.fromkeys([*factory.recipe.players, *(builder.difficulty.player for builder in builders)]))
        options = {"players": players, "seed": seed, "settings": settings, "game": factory.game, "registry": registry}
        result = PlaytestSpec.from_options(folder, options).run(
            scheduler, _rescale_progress(next(steps), total_steps, report)
        )
        result = evolve(result, source=evolve(result.source, path=out))
        save(result, folder / PLAYTEST_FOLDER)
    _warn_of_missed_targets(result, builders)
    return result


def designs(registry: AnyPath | None = None) -> dict[str, dict[str, Any]]:
    """List the games that `generate` can make maps for.

    Args:
        registry: A registry file of your own, as in `playtest`.

    Returns:
        For each game's name, a dictionary of its default `designer`, the names of its `difficulties`, its default
            `players`, and its `aims`, which give each difficulty's `player` and their target `accuracy`.
    """
    layers = load_registry(registry)
    recipes = {game: ComponentFactory(layers, game, Document()).recipe for game in layers.at("games").values}
    return {
        game: {
            "designer": recipe.designer,
            "difficulties": list(recipe.difficulties),
            "players": list(recipe.players),
            "aims": {
                name: {"player": difficulty.player, "accuracy": difficulty.accuracy}
                for name, difficulty in recipe.difficulties.items()
            },
        }
        for game, recipe in recipes.items()
        if recipe.designer and recipe.difficulties
    }


def _build_level(
    builder: LevelBuilder,
    request: LevelRequest,
    previous_name: str | None,
    rounds: int,
    seed: int,
    on_round: Callable[[], object],
) -> tuple[LevelBuilder, Level]:
    """Build one requested level, and return it after its builder. A density search may change the builder's name."""
    rng = rng_for(seed, builder.name)
    if not request.needs_density_search:
        return builder, builder.build(rounds, rng, on_round)
    difficulties = builder.factory.recipe.difficulties
    harder_names = list(difficulties)
    if previous_name is not None:
        harder_names = harder_names[harder_names.index(previous_name) + 1 :]
    names = [name for name in request.names if name in harder_names]
    builder, chords = search_density(builder, difficulties, names, rng, on_round)
    return builder, builder.repair(chords, rounds, rng, on_round)


def _rescale_progress(first_step: int, total_steps: int, report: Progress) -> Progress:
    """Report a playtest's runs as the remaining steps. Extra runs raise their total, but no step is taken back."""
    step = first_step

    def report_runs(done: int, runs: int) -> None:
        nonlocal step
        step = max(step, first_step + (total_steps - first_step) * done // runs)
        report(step, total_steps)

    return report_runs


def _warn_of_missed_targets(result: Playtest, builders: Sequence[LevelBuilder]) -> None:
    """Log a warning for each level whose rating, accuracy or pass rate is far from its target."""
    for builder, level_at_index in zip(builders, result.levels, strict=True):
        # A game may sort its levels, so the name comes before the position.
        level = next((level for level in result.levels if matches_level_name(level.id, builder.name)), level_at_index)
        if builder.stars is not None:
            if abs((level.rating or 0) - builder.stars) > builder.tolerance:
                outcome = f"rates {level.rating:g}, which is as near as this song allows"
                log.warning("%s: %s, where %g was wanted", level.id, outcome, builder.stars)
            continue
        target = builder.difficulty
        player = next(player for player in level.players if player.name == target.player)
        if abs(player.accuracy - target.accuracy) > 2 * target.tolerance or player.pass_rate < 0.5:
            outcome = f"{player.name} scores {player.accuracy:.0%} and passes {player.pass_rate:.0%} of the runs"
            log.warning("%s: %s, where %.0f%% and a pass were wanted", level.id, outcome, 100 * target.accuracy)
