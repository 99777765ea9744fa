"""Adding replays to a dataset: finding each one's map, and handing batches of them to the workers."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._datasets.loading import MatchedReplay, ReplayLoader, make_rejection
from ghostplay._datasets.quality import RejectedReplayError
from ghostplay._datasets.sources import ReplayFile, find_replays
from ghostplay._datasets.writing import DatasetWriter
from ghostplay._play.map_index import CACHE_NAME, MapIndex, index_maps
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._roles.capability import require_support
from ghostplay._roles.downloading import SupportsDownload
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._types.level import LevelSet
from ghostplay._util.errors import FileError, GhostplayError
from ghostplay._util.files import walk_files

_REPLAYS_PER_SHARD = 16


@frozen(kw_only=True)
class MapMatcher:
    """Pairs replays with their maps, and rejects unwanted ones. The fields are arguments of `build_dataset`."""

    maps: Sequence[Path | LevelSet]
    download: bool
    rebuild: bool
    keep_irregular: bool

    def match(self, file: ReplayFile, game: SupportsReadReplay, index: MapIndex) -> MatchedReplay:
        """Find a replay's map. Downloads happen here, in one process, so that one rate limit holds for all workers."""
        try:
            if file.error:
                raise FileError(file.error)
            provenance = game.describe_replay(file.path)
            if provenance.irregular and not self.keep_irregular:
                raise RejectedReplayError("irregular", provenance.irregular)
            if not provenance.map_hash:
                raise RejectedReplayError("no map", "it does not say which map was played")
        except GhostplayError as error:
            return MatchedReplay(file, rejection=make_rejection(file, error))
        map = index.find(provenance.map_hash)
        if map is None and self.download:
            map = require_support(game, SupportsDownload).download(provenance.map_hash)
        if map is None and not self.rebuild:
            detail = f"the map {provenance.map_hash} was not found, or has changed since"
            return MatchedReplay(file, rejection=make_rejection(file, RejectedReplayError("no map", detail)))
        return MatchedReplay(file, provenance, map)


def add_replays(
    paths: Sequence[Path],
    writer: DatasetWriter,
    factory: ComponentFactory,
    matcher: MapMatcher,
    scheduler: Scheduler,
    progress: Progress | None,
    *,
    mirror: bool,
    held_out: bool,
) -> None:
    """Add the replays in some files, tars and folders that the dataset has not yet seen."""
    game = factory.component("game")
    file_count = sum(1 for _ in walk_files(paths))
    reader = require_support(game, SupportsReadReplay)
    with index_maps(matcher.maps, game, writer.folder / CACHE_NAME, scheduler.workers) as index:
        index.warn_unreadable()

        def match_replays() -> Iterator[MatchedReplay]:
            for files_done, path in enumerate(walk_files(paths)):
                if progress:
                    progress(files_done, file_count)
                for file in find_replays(path, reader, writer.scratch_folder, writer.has_source):
                    yield matcher.match(file, reader, index)

        loader = ReplayLoader(game=game, simulator=factory.component("simulator"), mirror=mirror)
        replays = match_replays()
        batches = iter(lambda: list(itertools.islice(replays, _REPLAYS_PER_SHARD)), [])
        for batch in writer.add_shards(scheduler, loader, batches, held_out=held_out):
            for replay in batch:
                if replay.file.is_temporary:
                    replay.file.path.unlink()
