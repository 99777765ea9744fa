"""What people made of each strike of a level, read from their replays."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import load_map
from ghostplay._datasets.privacy import person_name
from ghostplay._play.demand.features import features_of
from ghostplay._play.demand.survey import pair_by_time, standing_through, strikes_of
from ghostplay._play.map_index import MapIndex, index_maps
from ghostplay._play.scoring import score_motion
from ghostplay._playtest.scoring import pair_targets
from ghostplay._roles.capability import require_support
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._types.level import Level
from ghostplay._types.player import Player
from ghostplay._types.result import Judgement, Result
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import files_in
from ghostplay._util.manifest import digest_of

# What came of one strike. A measure that is not known is NaN.
OUTCOME = np.dtype([(name, "f4") for name in ("plays", "failed", "aim_m", "size", "score")])

log = logging.getLogger("ghostplay")


@frozen(eq=False, kw_only=True)
class Record:
    """One person's play of a level, or a tally of several plays."""

    map: str  # its hash
    person: str
    is_replay: bool
    features: Floats  # (strikes, features)
    outcomes: Table  # (strikes,) of OUTCOME


@frozen(eq=False)
class Targets:
    """A level's targets, with the features of those that are strikes."""

    result: Result  # of a player who stands still
    strikes: Table  # (targets,) indices into `features`, or -1
    features: Floats

    @staticmethod
    def of(level: Level, player: Player, factory: ComponentFactory) -> "Targets":
        game, simulator = factory.component("game"), factory.component("simulator")
        strikes = strikes_of(level, player, game, simulator)
        result = score_motion(simulator, level, player, standing_through(level, player))
        return Targets(result, pair_by_time(strikes["time_s"], result.targets["time_s"]), features_of(strikes)[0])

    def record(self, targets: Table, outcomes: Table, *, map: str, person: str, is_replay: bool) -> Record:
        """The record of these outcomes. `targets` gives each one's target as an index, or -1 if it has none."""
        strikes = np.r_[self.strikes, -1][targets]
        features, outcomes = self.features[strikes[strikes >= 0]], outcomes[strikes >= 0]
        return Record(map=map, person=person, is_replay=is_replay, features=features, outcomes=outcomes)


def read_replays(paths: Sequence[Path], maps: Sequence[Path], factory: ComponentFactory) -> Iterator[Record]:
    """Each replay in these files and folders. One that cannot be used is left out, with a warning."""
    game = factory.component("game")
    with index_maps(maps, game, None, 1) as index:
        index.warn()
        for path in (
            filter(require_support(game, SupportsReadReplay).recognise_replay, files_in(paths)) if paths else ()
        ):
            try:
                yield _record_in(path, index, factory)
            except GhostplayError as error:
                log.warning("%s; it is left out", error)


def _record_in(path: Path, index: MapIndex, factory: ComponentFactory) -> Record:
    game = factory.component("game")
    reader = require_support(game, SupportsReadReplay)
    provenance = reader.describe_replay(path)
    if provenance.irregular:
        raise GhostplayError(f"{path}: {provenance.irregular}")
    map = index.find(provenance.map_hash)
    replay = reader.read_replay(path, load_map(game, map) if map else None)
    if replay.recorded is None:
        raise GhostplayError(f"{path}: holds no record of what became of each target")
    targets = Targets.of(replay.level, replay.player, factory)
    return targets.record(
        pair_targets(replay.recorded, targets.result),
        _outcomes(replay.recorded),
        map=provenance.map_hash.upper(),
        person=person_name(provenance.player, digest_of(path)),
        is_replay=True,
    )


def _outcomes(recorded: Result) -> Table:
    """Where a game does not measure aim, the points that a good strike loses stand for it: only ratios are learned."""
    outcomes, is_good = np.zeros(len(recorded.targets), OUTCOME), recorded.targets["judgement"] == Judgement.GOOD
    outcomes["plays"], outcomes["failed"], outcomes["score"] = 1, ~is_good, recorded.target_scores
    lost = np.where(is_good, 1 - recorded.target_scores, np.nan)
    outcomes["aim_m"], outcomes["size"] = recorded.measures.get("aim_m", lost), recorded.measures.get("size", np.nan)
    return outcomes
