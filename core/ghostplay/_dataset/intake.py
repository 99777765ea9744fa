"""From replay files to one shard. This runs in a worker."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ghostplay._dataset.quality import UnfitError, vetted
from ghostplay._dataset.shards import Harvest, Rejection, Take
from ghostplay._dataset.sources import Source
from ghostplay._dataset.watching import mirrored, watch
from ghostplay._errors import GhostplayError
from ghostplay._model.result import Provenance
from ghostplay._roles import Game, Simulator


@frozen
class Paired:
    source: Source
    provenance: Provenance = field(factory=Provenance)
    map: Path | None = None  # with none, the game rebuilds the level
    rejection: Rejection | None = None  # if its header was enough to tell


@frozen(kw_only=True)
class Intake:
    game: Game
    simulator: Simulator[Any]
    mirror: bool

    def __call__(self, replays: Sequence[Paired]) -> Harvest:
        takes: list[Take] = []
        rejections = [replay.rejection for replay in replays if replay.rejection]
        for replay in replays:
            try:
                takes += [] if replay.rejection else self._takes(replay)
            except GhostplayError as error:
                rejections.append(rejection_of(replay.source, error))
        return Harvest([replay.source.key for replay in replays], takes, rejections)

    def _takes(self, paired: Paired) -> list[Take]:
        source, provenance = paired.source, paired.provenance
        replay = self.game.read_replay(source.path, self.game.read(paired.map) if paired.map else None)
        replay, digest = vetted(replay, self.simulator), hashlib.sha256(source.path.read_bytes()).hexdigest()[:32]
        assert replay.recorded is not None
        facts = {
            "digest": digest,
            "file": source.name,
            "player": provenance.player or source.owner or f"unnamed-{digest[:12]}",
            "map": provenance.map_hash.upper(),
            "synthetic": provenance.synthetic,
            "accuracy": replay.recorded.accuracy,
        }
        copies = {False: replay, True: mirrored(replay)} if self.mirror else {False: replay}
        return [watch(copy, self.game, self.simulator, **facts, mirrored=flag) for flag, copy in copies.items()]


def rejection_of(source: Source, error: GhostplayError) -> Rejection:
    reason = error.reason if isinstance(error, UnfitError) else "unreadable"
    return Rejection(file=source.name, reason=reason, detail=str(error).removeprefix(f"{source.path}: "))
