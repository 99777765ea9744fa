"""Adding replays to a dataset."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._datasets.loading import MatchedReplay, ReplayLoader, rejection_of
from ghostplay._datasets.quality import RejectedReplayError
from ghostplay._datasets.sources import Source, sources_in
from ghostplay._datasets.writing import Writer
from ghostplay._play.map_index import CACHE_NAME, MapIndex, index_maps
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._roles.capability import require_support
from ghostplay._roles.downloading import SupportsDownload
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._types.level import LevelSet
from ghostplay._util.errors import FileError, GhostplayError
from ghostplay._util.files import files_in

_SHARD_REPLAYS = 16


@frozen(kw_only=True)
class MapMatcher:
    """How a replay gets its map, and which replays are wanted."""

    maps: Sequence[Path | LevelSet] = ()
    download: bool = False
    rebuild: bool = True
    keep_irregular: bool = False

    def pair(self, source: Source, game: SupportsReadReplay, index: MapIndex) -> MatchedReplay:
        """Find a replay's map. Downloads happen here, in one process, so that one rate limit holds for all workers."""
        try:
            if source.fault:
                raise FileError(source.fault)
            provenance = game.describe_replay(source.path)
            if provenance.irregular and not self.keep_irregular:
                raise RejectedReplayError("irregular", provenance.irregular)
            if not provenance.map_hash:
                raise RejectedReplayError("no map", "it does not say which map was played")
        except GhostplayError as error:
            return MatchedReplay(source, rejection=rejection_of(source, error))
        map = index.find(provenance.map_hash)
        if map is None and self.download:
            map = require_support(game, SupportsDownload).download(provenance.map_hash)
        if map is None and not self.rebuild:
            missing = RejectedReplayError(
                "no map", f"the map {provenance.map_hash} is not at hand, or has changed since"
            )
            return MatchedReplay(source, rejection=rejection_of(source, missing))
        return MatchedReplay(source, provenance, map)


def add_replays(
    paths: Sequence[Path],
    writer: Writer,
    factory: ComponentFactory,
    matcher: MapMatcher,
    scheduler: Scheduler,
    progress: Progress | None,
    *,
    mirror: bool,
    held_out: bool,
) -> None:
    game, total = factory.component("game"), sum(1 for _ in files_in(paths))
    reader = require_support(game, SupportsReadReplay)
    with index_maps(matcher.maps, game, writer.folder / CACHE_NAME, scheduler.workers) as index:
        index.warn()

        def replays() -> Iterator[MatchedReplay]:
            for done, file in enumerate(files_in(paths)):
                if progress:
                    progress(done, total)
                for source in sources_in(file, reader, writer.scratch, writer.has_done):
                    yield matcher.pair(source, reader, index)

        loader = ReplayLoader(game=game, simulator=factory.component("simulator"), mirror=mirror)
        pending = replays()
        batches = iter(lambda: list(itertools.islice(pending, _SHARD_REPLAYS)), [])
        for batch in writer.fill(scheduler, loader, batches, held_out=held_out):
            for replay in (replay for replay in batch if replay.source.is_unpacked):
                replay.source.path.unlink()
