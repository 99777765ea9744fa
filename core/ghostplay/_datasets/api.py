"""Making datasets, as two functions. One that was stopped resumes when it is called again."""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from ghostplay._config.options import ComponentOptions, Maps, as_list, factory_for, factory_for_maps
from ghostplay._config.schema import Settings
from ghostplay._datasets.build import MapMatcher, add_replays
from ghostplay._datasets.reading import Dataset
from ghostplay._datasets.sources import is_tar
from ghostplay._datasets.synth import Participants, add_simulated
from ghostplay._datasets.writing import writing
from ghostplay._play.scheduler import Progress
from ghostplay._play.workers import Workers, open_scheduler
from ghostplay._playtest.spec import level_names
from ghostplay._roles.game import Game
from ghostplay._types.level import LevelSet
from ghostplay._util.errors import ConfigError, FileError
from ghostplay._util.files import AnyPath, files_in


def build_dataset(
    replays: AnyPath | Sequence[AnyPath],
    out: AnyPath,
    *,
    maps: Maps = (),
    download: bool = False,
    rebuild: bool = True,
    keep_irregular: bool = False,
    mirror: bool = False,
    hold_out: bool = False,
    held_out_share: float | None = None,
    settings: Settings | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
) -> Dataset:
    """Add people's replays to a dataset, each checked and paired with its map. A bad one is listed as rejected.

    Args:
        replays: Replay files, tars of them, or folders. Those that the dataset has met are passed over.
        out: The dataset to add to, or a new or empty folder.
        maps: The replays' maps, or folders of them.
        download: Fetch other maps from the game's service.
        rebuild: With no map, rebuild the level from the replay rather than reject it.
        keep_irregular: Keep plays with modifiers or in other modes.
        mirror: Add each play again, left for right.
        hold_out: Keep these players and maps out of training.
        held_out_share: Of players and of maps, from 0 to 1, in a new dataset; 0.1 by default.
        settings, game, registry, workers: As in `playtest`.
        progress: Called with the files done and the files in all.

    Raises:
        GhostplayError: There is no replay, or `out` holds something else or is in use.
    """
    paths: list[Path] = as_list(replays)
    files = (file for file in files_in(paths) if not is_tar(file))
    factory = factory_for(files, {"settings": settings}, game=game, registry=registry, is_replay=True)
    matcher = MapMatcher(maps=as_list(maps), download=download, rebuild=rebuild, keep_irregular=keep_irregular)
    with writing(Path(out), factory.game, held_out_share) as writer, open_scheduler(workers) as scheduler:
        add_replays(paths, writer, factory, matcher, scheduler, progress, mirror=mirror, held_out=hold_out)
    dataset = Dataset.open(out)
    if not (summary := dataset.summary())["splits"] and not summary["rejected"]:
        raise FileError(f"{paths[0] if paths else out}: holds no replay of {factory.game}")
    return dataset


def synth_dataset(
    maps: Maps,
    out: AnyPath,
    *,
    people: int = 40,
    players: Sequence[str] = (),
    plays_each: int = 6,
    level: str | Sequence[str] | None = None,
    seed: int = 0,
    held_out_share: float | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
    **options: Unpack[ComponentOptions],
) -> Dataset:
    """Add plays by simulated people to a dataset, marked as synthetic. Those that it has are passed over.

    Args:
        maps: Maps, or folders of them.
        out, held_out_share: As in `build_dataset`.
        people: How many to invent, each with a skill, a body and habits of their own.
        players: Players of the registry, to play instead.
        plays_each: The levels that each of them plays.
        level: Only levels of this id, or of several ids.
        seed, workers, options: As in `playtest`.
        progress: Called with the people done and the people in all.

    Raises:
        GhostplayError: No level can be played, a name or a setting is wrong, or `out` holds something else.
    """
    if min(people, plays_each) < 1 or seed < 0:
        raise ConfigError("people and plays_each must be 1 or more, and the seed 0 or more")
    sources: list[Path | LevelSet] = as_list(maps)
    factory, names = factory_for_maps(sources, options), [players] if isinstance(players, str) else players
    levels = level_names(level)
    participants = Participants(people=people, players=names, plays_each=plays_each, levels=levels, seed=seed)
    with writing(Path(out), factory.game, held_out_share) as writer, open_scheduler(workers) as scheduler:
        add_simulated(sources, writer, factory, participants, scheduler, progress)
    return Dataset.open(out)
