"""Cloning a person, as one function."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import asdict, evolve, frozen

from ghostplay._cloning.fitting import CloneFit, fit_clone, to_example
from ghostplay._cloning.profile import folder_for, save_profile, write_plays
from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import Maps, as_list, factory_for, load_map
from ghostplay._config.registry import profiles_beside
from ghostplay._config.schema import Settings
from ghostplay._play.map_index import index_maps
from ghostplay._play.scheduler import Scheduler
from ghostplay._play.workers import Workers, open_scheduler
from ghostplay._roles.agent import Agent
from ghostplay._roles.capability import require_support
from ghostplay._roles.downloading import SupportsDownload
from ghostplay._roles.game import Game
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._types.level import LevelSet
from ghostplay._types.result import Provenance, Replay
from ghostplay._util.columns import Columns, Tabular, columns_of_dicts
from ghostplay._util.errors import FileError
from ghostplay._util.files import AnyPath, files_in
from ghostplay._util.temporary import temporary_folder

_MOST_SLOW_RUNS = 2  # of each replay in one trial, as a learned generator is ten times slower than the planner

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class Clone(Tabular):
    """A player that `clone` saved. From then on, its `name` works wherever a player's does."""

    name: str
    path: Path  # its folder
    replays: int  # how many it was cloned from
    like: str  # the registry's player that it starts from
    share: float  # of the points, which the person earned in those replays
    cloned_share: float  # and which the clone earns on the same stretches
    settings: Mapping[str, Any]  # the generator's, over those of `like`

    def to_dict(self) -> dict[str, Any]:
        """Return what `ghostplay clone --json` prints."""
        return asdict(self) | {"path": str(self.path)}

    def columns(self) -> Columns:
        """Return one row, with a column for each field and for each setting."""
        row = self.to_dict()
        return columns_of_dicts([{name: value for name, value in row.items() if name != "settings"} | row["settings"]])


def clone(
    replays: AnyPath | Replay | Sequence[AnyPath | Replay],
    name: str,
    *,
    maps: Maps = (),
    download: bool = False,
    overwrite: bool = False,
    generator: str | None = None,
    settings: Settings | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
) -> Clone:
    """Save a player who plays like the person in some replays, in players/ beside the registry.

    Args:
        replays: One person's replay files, folders of them, or replays already read. Half a minute is enough.
        name: What to call the player.
        maps: The replays' maps, or folders of them. A level whose map is not there is rebuilt from its replay.
        download: Fetch such a map from the game's service instead.
        overwrite: Replace an earlier clone of that name, unless you have changed its files.
        generator: Fit this one too, besides the registry's. The result then tells of this one.
        settings, game, registry, workers: As in `playtest`.

    Raises:
        GhostplayError: The name is taken, or a replay is damaged or too short, or there is none.
    """
    given: list[Path | Replay] = as_list(replays)
    clues = (clue for one in given for clue in (files_in([one]) if isinstance(one, Path) else [one.level]))
    factory = factory_for(clues, {"settings": settings}, game=game, registry=registry, is_replay=True)
    folder = folder_for(name, profiles_beside(registry), factory, overwrite=overwrite)
    other = evolve(factory, choices=factory.choices | Document({"generator": generator or factory.names["generator"]}))
    other.component("generator")  # a wrong name shows before any work
    plays = list(_read_examples(given, as_list(maps), download, factory))
    first = next((one for one in given if isinstance(one, Path)), name)
    if not plays:
        raise FileError(f"{first}: holds no replay of {factory.game}")
    if len(people := {provenance.player for provenance, _ in plays} - {""}) > 1:
        log.warning("%s: these replays are by %d people; the clone is a blend of them", first, len(people))
    with open_scheduler(workers) as scheduler:
        fit = fit_clone([replay for _, replay in plays], factory.agents, scheduler)
        fits = {factory.names["generator"]: fit}
        if generator and generator not in fits:
            fit = fits[generator] = _fit_with_exemplars(name, plays, other.agent(fit.like), factory, scheduler)
    save_profile(folder, name, plays, fits, factory, overwrite=overwrite)
    shares = {"share": float(fit.share), "cloned_share": float(fit.cloned_share)}
    return Clone(name=name, path=folder, replays=len(plays), like=fit.like, **shares, settings=fit.settings)


def _fit_with_exemplars(
    name: str, plays: Sequence[tuple[Provenance, Replay]], agent: Agent, factory: ComponentFactory, scheduler: Scheduler
) -> CloneFit:
    """A learned generator takes its style from the person's plays, so it needs them while it is fitted."""
    with temporary_folder() as scratch:
        write_plays(scratch, name, plays, factory)
        agent = evolve(agent, player=evolve(agent.player, plays=scratch))
        return fit_clone([replay for _, replay in plays], [agent], scheduler, _MOST_SLOW_RUNS)


def _read_examples(
    given: Sequence[Path | Replay], maps: Sequence[Path | LevelSet], download: bool, factory: ComponentFactory
) -> Iterator[tuple[Provenance, Replay]]:
    game, simulator = factory.component("game"), factory.component("simulator")
    yield from ((Provenance(), to_example(one, simulator, one.level.id)) for one in given if isinstance(one, Replay))
    if not (paths := [one for one in given if isinstance(one, Path)]):
        return
    reader = require_support(game, SupportsReadReplay)
    with index_maps(maps, game, None, 1) as index:
        index.warn()
        for path in (file for file in files_in(paths) if file in paths or reader.recognise_replay(file)):
            provenance = reader.describe_replay(path)
            if provenance.irregular:
                log.warning("%s: %s, so the clone may be off", path, provenance.irregular)
            map = index.find(provenance.map_hash)
            if map is None and download:
                map = require_support(game, SupportsDownload).download(provenance.map_hash)
            replay = reader.read_replay(path, load_map(game, map) if map else None)
            yield provenance, to_example(replay, simulator, path)
