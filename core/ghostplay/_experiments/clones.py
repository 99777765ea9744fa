"""Pairs from replays. Each person is cloned from the start of their first play, and the clone plays all the rest."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
from attrs import evolve, field, frozen

from ghostplay._cloning.fitting import CloneFit, fit_clone, to_example
from ghostplay._cloning.profile import save_profile
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import load_map
from ghostplay._config.registry import PROFILE_NAME, read_profile
from ghostplay._experiments.config import Experiment
from ghostplay._experiments.jobs import share_of
from ghostplay._experiments.metrics import real_part
from ghostplay._experiments.naming import PublicNames, replay_digest
from ghostplay._experiments.pairs import Pair, is_wanted
from ghostplay._play.local import Local
from ghostplay._play.map_index import MapIndex
from ghostplay._play.scheduler import Lost, Scheduler
from ghostplay._roles.agent import Agent
from ghostplay._roles.capability import require_support
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._types.result import Provenance, Replay
from ghostplay._util.errors import FileError, GhostplayError
from ghostplay._util.files import files_in, write_atomically
from ghostplay._util.fingerprints import fingerprint

_FAULT_NAME = "fault.json"


@frozen
class _CloneJob:
    """What a person is cloned from."""

    name: str
    folder: str  # text, as it is no input
    provenance: Provenance
    example: Replay = field(eq=False)
    agents: tuple[Agent, ...]


@frozen
class OnReplays:
    experiment: Experiment
    factory: ComponentFactory
    index: MapIndex
    folder: Path  # for the clones
    agents: tuple[Agent, ...]
    code: str  # the reuse key of the agents' code
    names: PublicNames
    keeps_real: bool  # whether each pair has the person's own play

    def __len__(self) -> int:
        return sum(map(len, self._people([]).values()))

    def __iter__(self) -> Iterator[Pair]:
        faults: list[Pair] = []
        people = self._people(faults)
        yield from faults
        for name, plays in people.items():
            for number, (path, provenance) in enumerate(plays):
                try:
                    yield self._pair(name, path, provenance, self._profile(name, *plays[0]), is_shown=number == 0)
                except GhostplayError as error:
                    yield Pair(path=str(path), player=name, error=str(error))

    def count_levels(self) -> int:
        return len({(one.map_hash.upper(), one.level) for plays in self._people([]).values() for _, one in plays})

    def make_agent(self, name: str, profile: Path | None, factory: ComponentFactory) -> Agent:
        assert profile is not None
        return evolve(factory, registry=factory.registry | read_profile(profile)).agent(name)

    def clone(self, scheduler: Scheduler) -> None:
        """Clone the people who have no clone yet."""
        with closing(scheduler.map_isolated(_fit, self._jobs())) as answers:
            for job, fit in answers:
                if not isinstance(fit, Lost):
                    plays = [(job.provenance, job.example)]
                    fits = {self.factory.names["generator"]: fit}
                    save_profile(Path(job.folder), job.name, plays, fits, self.factory, overwrite=True)

    def _people(self, faults: list[Pair]) -> dict[str, list[tuple[Path, Provenance]]]:
        """Group the plays by person. Each person is named after their first replay's digest, and not their id."""
        game = self.factory.component("game")
        reader = require_support(game, SupportsReadReplay)
        wanted, people = is_wanted(self.experiment, game), defaultdict(list)
        for path in filter(reader.recognise_replay, files_in(self.experiment.replays)):
            try:
                provenance = reader.describe_replay(path)
                if provenance.irregular:
                    raise FileError(f"{path}: {provenance.irregular}")
            except GhostplayError as error:
                faults.append(Pair(path=str(path), error=str(error)))
                continue
            if wanted(provenance.map_hash, provenance.level):
                people[provenance.player or path.stem].append((path, provenance))
        named: dict[str, list[tuple[Path, Provenance]]] = {}
        for plays in people.values():
            first_path, _ = plays[0]
            named.setdefault(f"person-{replay_digest(first_path)}", []).extend(plays)
        return named

    def _jobs(self) -> Iterator[_CloneJob]:
        for name, ((path, provenance), *_) in self._people([]).items():
            folder = self._profile(name, path, provenance).parent
            if (folder / PROFILE_NAME).exists() or (folder / _FAULT_NAME).exists():
                continue
            try:
                replay = self._read(path, provenance)
                shown = replay.motion[: int(replay.motion.times_s.searchsorted(self.experiment.shown_s))]
                example = to_example(evolve(replay, motion=shown), self.factory.component("simulator"), path)
            except GhostplayError as error:
                message = self.names.message(str(error), path)
                write_atomically(folder / _FAULT_NAME, json.dumps(message).encode("ascii"))
            else:
                yield _CloneJob(name, str(folder), provenance, example, self.agents)

    def _profile(self, name: str, path: Path, provenance: Provenance) -> Path:
        map = self.index.find(provenance.map_hash)
        key = fingerprint(name, path, map, self.experiment.shown_s, self.agents, self.code)
        return self.folder / key / PROFILE_NAME

    def _read(self, path: Path, provenance: Provenance) -> Replay:
        game, map = self.factory.component("game"), self.index.find(provenance.map_hash)
        return require_support(game, SupportsReadReplay).read_replay(path, load_map(game, map) if map else None)

    def _pair(self, name: str, path: Path, provenance: Provenance, profile: Path, *, is_shown: bool) -> Pair:
        if profile.with_name(_FAULT_NAME).exists():
            raise FileError(json.loads(profile.with_name(_FAULT_NAME).read_bytes()))
        replay, from_s = self._read(path, provenance), self.experiment.shown_s if is_shown else -np.inf
        span_s = from_s, self.experiment.until_s or np.inf
        real = share_of(replay.recorded.targets, span_s) if replay.recorded else None
        if real is None:
            raise FileError(f"{path}: records no score that the clone was not shown")
        title = Path(self.names.name_of(path)).stem
        about = {"path": str(path), "hash": provenance.map_hash.upper(), "title": title, "player": name}
        own_play = real_part(replay, self.factory.component("simulator"), span_s) if self.keeps_real else None
        return Pair(**about, level=replay.level, profile=profile, from_s=from_s, real_share=real, real=own_play)


def _fit(job: _CloneJob) -> CloneFit:
    return fit_clone([job.example], job.agents, Local())
