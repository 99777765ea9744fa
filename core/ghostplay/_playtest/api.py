"""Playing maps: one run, one map's playtest, or a library's."""

from collections.abc import Generator as Stream, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from attrs import evolve

from ghostplay._config.factory import PLAYING_ROLES
from ghostplay._config.options import ComponentOptions, Map, as_list, check_choices, open_map
from ghostplay._config.schema import Settings
from ghostplay._play.local import Local
from ghostplay._play.runs import play_run, specs_for
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._play.workers import Ray, Workers, open_scheduler
from ghostplay._playtest.results import Playtest
from ghostplay._playtest.spec import PlaytestSpec, playable_levels
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator
from ghostplay._roles.selector import Selector
from ghostplay._roles.simulator import Simulator
from ghostplay._roles.tracker import Tracker
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.player import Player
from ghostplay._types.runs import Run
from ghostplay._util.errors import GhostplayError, unknown
from ghostplay._util.files import AnyPath

_MAPS_PER_WORKER = 8  # with fewer, the workers share the runs of one map at a time


class PlaytestOptions(ComponentOptions, total=False):
    """The keyword arguments of `playtest`, but for `workers` and `progress`."""

    players: Sequence[str | Player] | None
    level: str | Sequence[str] | None
    runs: int | None
    extra_runs: int | None
    seed: int
    cache: bool


def playtest(
    path: Map,
    *,
    players: Sequence[str | Player] | None = None,
    level: str | Sequence[str] | None = None,
    runs: int | None = None,
    extra_runs: int | None = None,
    seed: int = 0,
    preset: str | None = None,
    generator: str | Generator | None = None,
    selector: str | Selector | None = None,
    simulator: str | Simulator[Any] | None = None,
    tracker: str | Tracker | None = None,
    settings: Settings | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
    difficulty_model: str | DifficultyModel | None = None,
    demand: AnyPath | None = None,
    cache: bool = False,
) -> Playtest:
    """Play a map's levels with simulated players, and find where they stumble. What is None comes from the registry.

    Args:
        path: A map's folder, zip or file, `beatsaver:ID`, or what `read_levels` returned.
        players: Names in the registry. A Player gives a body of its own to the player of its name, if there is one.
        level: Only the level of this id, such as "Standard/Expert" or "Expert", or the levels of several ids.
        runs: For each player and level. If you give it, there are exactly so many, unless you give `extra_runs` too.
        extra_runs: The most runs to add for a player whose passing is in doubt.
        seed: The same seed gives the same result, at any number of workers.
        preset: A named set of choices in the registry, such as "thorough".
        generator, selector, simulator, tracker: A name, or an instance. An instance is used as it is, for every
            player: no setting in the registry or in `settings` reaches it.
        settings: By a component's name, as in `{"planner": {"candidates": 32}}`.
        game: A name or an instance, if the map's content should not decide.
        registry: Your own registry.yaml; by default, that in the working folder.
        workers: A number of cores, or `Ray()`.
        progress: Called after each run, with the runs done and the runs in all. Extra runs raise the total.
        difficulty_model: A name or an instance, which gives the risk, its causes and the stars; or "none".
        demand: The weights of the difficulty model `demand`, in place of the shipped ones.
        cache: Keep runs in the user's cache folder, and take those from there that would come out the same.

    Raises:
        GhostplayError: The map cannot be read or has no level to play, or a name or a setting is wrong.
    """
    options = {"players": players, "level": level, "runs": runs, "seed": seed, "preset": preset}
    model = {"difficulty_model": difficulty_model, "demand": demand}
    parts = {"generator": generator, "selector": selector, "simulator": simulator, "tracker": tracker}
    rest = {"game": game, "registry": registry, "cache": cache, "extra_runs": extra_runs}
    spec = PlaytestSpec.of(path, {**options, **parts, **model, **rest, "settings": settings})
    with open_scheduler(workers) as scheduler:
        return spec.run(scheduler, progress)


def playtest_many(
    paths: Iterable[Map], *, workers: Workers = 1, progress: Progress | None = None, **options: Unpack[PlaytestOptions]
) -> Stream[Playtest | GhostplayError, None, None]:
    """Playtest several maps, and yield each one's result in their order. A bad map yields its error instead.

    On Ray, or with many maps, each worker takes whole maps, `progress` counts maps and not runs, and there is no cache.

    Args:
        paths: Maps, each as in `playtest`.
        workers, progress, options: As in `playtest`.

    Raises:
        GhostplayError: An option is unknown, or a component is neither a name nor an instance.
    """
    for name in options.keys() - PlaytestOptions.__optional_keys__:
        raise GhostplayError(unknown("option", name, sorted(PlaytestOptions.__optional_keys__)))
    check_choices({role: options.get(role) for role in (*PLAYING_ROLES, "difficulty_model")})
    maps: list[Path | LevelSet] = as_list(paths)

    def specs(options: PlaytestOptions) -> Iterator[PlaytestSpec | GhostplayError]:
        for path in maps:
            try:
                yield PlaytestSpec.of(path, options)
            except GhostplayError as error:
                yield error

    with open_scheduler(workers) as scheduler:
        if len(maps) < (2 if isinstance(workers, Ray) else _MAPS_PER_WORKER * scheduler.workers):
            yield from (_run_or_fail(spec, scheduler, progress) for spec in specs(options))
            return
        with closing(scheduler.map(_run_or_fail, specs({**options, "cache": False}))) as answers:
            for done, (_, answer) in enumerate(answers, 1):
                if progress:
                    progress(done, len(maps))
                yield answer


def _run_or_fail(
    spec: PlaytestSpec | GhostplayError, scheduler: Scheduler | None = None, progress: Progress | None = None
) -> Playtest | GhostplayError:
    try:
        return spec if isinstance(spec, GhostplayError) else spec.run(scheduler or Local(), progress)
    except GhostplayError as error:
        return error


def play(
    path: Map | Level,
    *,
    level: str | None = None,
    player: str | Player = "skilled",
    seed: int = 0,
    until_s: float | None = None,
    **options: Unpack[ComponentOptions],
) -> Run:
    """Play one level once, and return its `motion` and its `result`. It is a playtest's first run with that seed.

    Args:
        path: A map, as in `playtest`, or one of its levels.
        level: The level's id. A map with one level needs none.
        player: As one of `playtest`'s players.
        seed: From 0.
        until_s: Stop at this time in the song, in seconds. Later targets then count as missed.
        options: `playtest`'s preset, generator, selector, simulator, tracker, difficulty_model, demand, settings, game
            and registry.

    Raises:
        GhostplayError: As `playtest` does, or the map has several levels and none is named.
    """
    if isinstance(path, Level):
        path = LevelSet(path=Path(path.id), title="", hash="", levels=(path,))
    if seed < 0:
        raise GhostplayError("the seed must be 0 or more")
    factory, source = open_map(path, options)
    (chosen, *others), _ = playable_levels(source, level, factory.component("game"))
    if others:
        raise GhostplayError(f"{source.path}: name a level: {', '.join(one.id for one in (chosen, *others))}")
    (spec,) = specs_for(factory.agent(player), chosen, seed=seed, with_motion=1)
    return play_run(evolve(spec, until_s=np.inf if until_s is None else until_s))
