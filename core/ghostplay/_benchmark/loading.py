"""Reading the replays of a benchmark. One that cannot be used is set aside with its reason."""

import functools
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from attrs import define, field, frozen

from ghostplay._benchmark.cases import Case, make_case
from ghostplay._benchmark.splits import Split
from ghostplay._config.options import load_map
from ghostplay._datasets.privacy import UNREADABLE, person_name
from ghostplay._datasets.quality import RejectedReplayError
from ghostplay._play.map_index import MapIndex
from ghostplay._roles.agent import Agent
from ghostplay._roles.capability import require_support
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._roles.simulator import Simulator
from ghostplay._types.level import LevelSet
from ghostplay._types.training_data import TrainingData
from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import files_in, sha256_of


@frozen(kw_only=True)
class LeftOut:
    """A replay that a benchmark could not use."""

    path: Path
    reason: str  # in a word or two
    message: str  # which names the file


@define(kw_only=True)
class Loader:
    """Reads replays into cases that every one of the agents can play."""

    agents: Sequence[Agent]  # one for each generator; they share a game
    judge: Simulator[Any]  # the game's usual simulator, which checks each replay against its record
    index: MapIndex
    seconds: float
    split: Split | None
    excluded: TrainingData  # replays of these maps and people are passed over
    left_out: list[LeftOut] = field(factory=list, init=False)
    passed_over: int = field(default=0, init=False)  # for being in `excluded`
    rebuilt: int = field(default=0, init=False)  # cases whose map is not in the index
    matched: set[str] = field(factory=set, init=False)  # the split's lines that name a replay
    _digests: set[str] = field(factory=set, init=False)

    @property
    def _reader(self) -> SupportsReadReplay:
        return require_support(self.agents[0].game, SupportsReadReplay)

    def load(self, paths: Sequence[Path]) -> list[Case]:
        """Return the cases in order of their digests, so that the files' names and order do not matter."""
        read_map = functools.lru_cache(maxsize=16)(functools.partial(load_map, self.agents[0].game))
        cases: list[Case] = []
        for path in self._replays_in(paths):
            try:
                cases += filter(None, [self._read(path, read_map)])
            except RejectedReplayError as error:
                self.left_out.append(LeftOut(path=path, reason=error.reason, message=f"{path}: {error}"))
            except GhostplayError as error:
                message = str(error) if str(path) in str(error) else f"{path}: {error}"
                self.left_out.append(LeftOut(path=path, reason=UNREADABLE, message=message))
        return sorted(cases, key=lambda case: case.digest)

    def _replays_in(self, paths: Sequence[Path]) -> Iterator[Path]:
        """A folder may hold other files too. A path that is given by itself must be a replay."""
        for path in paths:
            yield from filter(self._reader.recognise_replay, files_in([path])) if path.is_dir() else [path]

    def _read(self, path: Path, read_map: Callable[[Path | LevelSet], LevelSet]) -> Case | None:
        """Return None for a replay that is not wanted."""
        with blaming(path):
            digest = sha256_of(path)
        if digest in self._digests:
            return None
        self._digests.add(digest)
        provenance = self._reader.describe_replay(path)
        if self.split:
            if not (lines := self.split.matches(digest, provenance.map_hash)):
                return None
            self.matched |= lines
        person = person_name(provenance.player, digest)
        if self.excluded.has_map(provenance.map_hash) or person in self.excluded.people:
            self.passed_over += 1
            return None
        if provenance.irregular:
            raise RejectedReplayError("irregular", provenance.irregular)
        map = self.index.find(provenance.map_hash)
        replay = self._reader.read_replay(path, read_map(map) if map else None)
        for agent in self.agents:
            if reason := agent.declines(replay.level):
                raise RejectedReplayError("cannot be played", reason)
        case = make_case(replay, provenance, digest, person, self.judge, self.seconds)
        self.rebuilt += map is None
        return case
