"""From replay files to one shard. This runs in a worker."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ghostplay._config.options import load_map
from ghostplay._datasets.episodes import mirror_replay, to_episode
from ghostplay._datasets.privacy import UNREADABLE, person_name
from ghostplay._datasets.quality import RejectedReplayError, check_and_repair
from ghostplay._datasets.shards import Episode, Rejection, ShardContent
from ghostplay._datasets.sources import Source
from ghostplay._roles.capability import require_support
from ghostplay._roles.game import Game
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._roles.simulator import Simulator
from ghostplay._types.level import LevelSet
from ghostplay._types.result import Provenance
from ghostplay._util.errors import GhostplayError
from ghostplay._util.manifest import digest_of


@frozen
class MatchedReplay:
    source: Source
    provenance: Provenance = field(factory=Provenance)
    map: Path | LevelSet | None = None  # with none, the game rebuilds the level
    rejection: Rejection | None = None  # if its header was enough to tell


@frozen(kw_only=True)
class ReplayLoader:
    game: Game
    simulator: Simulator[Any]
    mirror: bool

    def __call__(self, replays: Sequence[MatchedReplay]) -> ShardContent:
        episodes: list[Episode] = []
        rejections = [replay.rejection for replay in replays if replay.rejection]
        for replay in replays:
            try:
                episodes += [] if replay.rejection else self._episodes(replay)
            except GhostplayError as error:
                rejections.append(rejection_of(replay.source, error))
        return ShardContent([replay.source.key for replay in replays], episodes, rejections)

    def _episodes(self, matched: MatchedReplay) -> list[Episode]:
        source, provenance = matched.source, matched.provenance
        levels = load_map(self.game, matched.map) if matched.map else None
        replay = require_support(self.game, SupportsReadReplay).read_replay(source.path, levels)
        replay = check_and_repair(replay, self.simulator)
        digest = digest_of(source.path)
        assert replay.recorded is not None
        player = provenance.player or source.owner
        facts = {
            "digest": digest,
            "file": source.name,
            "player": person_name(player, digest),
            "map": provenance.map_hash.upper(),
            "synthetic": provenance.synthetic,
            "accuracy": replay.recorded.accuracy,
        }
        copies = {False: replay, True: mirror_replay(replay)} if self.mirror else {False: replay}
        return [to_episode(copy, self.game, self.simulator, **facts, mirrored=flag) for flag, copy in copies.items()]


def rejection_of(source: Source, error: GhostplayError) -> Rejection:
    reason = error.reason if isinstance(error, RejectedReplayError) else UNREADABLE
    return Rejection(file=source.name, reason=reason, detail=str(error).removeprefix(f"{source.path}: "))
