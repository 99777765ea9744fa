"""Adding replays to a dataset."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import frozen

from ghostplay._dataset.intake import Intake, Paired, rejection_of
from ghostplay._dataset.quality import UnfitError
from ghostplay._dataset.shelf import CACHE_NAME, Shelf, shelved
from ghostplay._dataset.sources import Source, sources_in
from ghostplay._dataset.writing import writing
from ghostplay._errors import GhostplayError
from ghostplay._executors.base import Executor
from ghostplay._files import files_in
from ghostplay._playtest.runs import Progress
from ghostplay._registry.compose import Composer
from ghostplay._roles import Game

_SHARD_REPLAYS = 16


@frozen(kw_only=True)
class Pairing:
    """How a replay gets its map, and which replays are wanted."""

    maps: Sequence[Path] = ()
    download: bool = False
    rebuild: bool = True
    keep_irregular: bool = False

    def pair(self, source: Source, game: Game, shelf: Shelf) -> Paired:
        """Downloads happen here, in one process, so that one rate limit holds for all workers."""
        try:
            if source.fault:
                raise GhostplayError(source.fault)
            provenance = game.describe_replay(source.path)
            if provenance.irregular and not self.keep_irregular:
                raise UnfitError("irregular", provenance.irregular)
            if not provenance.map_hash:
                raise UnfitError("no map", "it does not say which map was played")
        except GhostplayError as error:
            return Paired(source, rejection=rejection_of(source, error))
        map = shelf.find(provenance.map_hash) or (game.download(provenance.map_hash) if self.download else None)
        if map is None and not self.rebuild:
            missing = UnfitError("no map", f"the map {provenance.map_hash} is not at hand, or has changed since")
            return Paired(source, rejection=rejection_of(source, missing))
        return Paired(source, provenance, map)


def build(
    paths: Sequence[Path],
    folder: Path,
    composer: Composer,
    pairing: Pairing,
    *,
    mirror: bool = False,
    held_out: bool = False,
    held_out_share: float | None = None,
    executor: Executor,
    progress: Progress,
) -> None:
    """Replays that the dataset has met already are passed over, so running it again resumes it."""
    game, total = composer.component("game"), sum(1 for _ in files_in(paths))
    with (
        writing(folder, composer.game, held_out_share) as writer,
        shelved(pairing.maps, game, folder / CACHE_NAME, executor.workers) as shelf,
    ):
        shelf.warn()

        def replays() -> Iterator[Paired]:
            for done, file in enumerate(files_in(paths)):
                progress(done, total)
                for source in sources_in(file, game, writer.scratch, writer.has_done):
                    yield pairing.pair(source, game, shelf)

        intake = Intake(game=game, simulator=composer.component("simulator"), mirror=mirror)
        for batch in writer.fill(executor, intake, _batches(replays()), held_out=held_out):
            for replay in (replay for replay in batch if replay.source.is_unpacked):
                replay.source.path.unlink()


def _batches(replays: Iterator[Paired]) -> Iterator[list[Paired]]:
    while batch := list(itertools.islice(replays, _SHARD_REPLAYS)):
        yield batch
