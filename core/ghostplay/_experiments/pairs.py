"""Who plays what."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import load_map, path_of
from ghostplay._datasets.reading import Dataset
from ghostplay._datasets.splits import map_key
from ghostplay._datasets.synth import Participants
from ghostplay._experiments.config import Experiment
from ghostplay._play.map_index import IndexedMap, MapIndex
from ghostplay._roles.agent import Agent
from ghostplay._roles.game import Game
from ghostplay._types.level import Level, is_named
from ghostplay._types.result import Replay


@frozen(kw_only=True)
class Pair:
    path: str  # of the map or the replay
    hash: str = ""
    title: str = ""
    level: Level | None = None  # None with an error
    player: str = ""
    profile: Path | None = None  # a clone's
    from_s: float = -np.inf
    real_share: float | None = None
    real: Replay | None = None  # the person's own play, cut, if a metric compares with it
    error: str | None = None


def is_wanted(experiment: Experiment, game: Game) -> Callable[[str, str], bool]:
    """Make the test of whether a level, given by its map's hash and its id, is in the experiment."""
    held_out = experiment.held_out_of and {
        map_key(play.map) for play in Dataset.open(experiment.held_out_of).plays("held-out")
    }

    def wanted(hash: str, id: str) -> bool:
        is_level = not experiment.levels or any(is_named(id, name, game) for name in experiment.levels)
        return is_level and (not isinstance(held_out, set) or map_key(hash) in held_out)

    return wanted


@frozen
class OnMaps:
    """The pairs of an experiment on maps. They come map by map, so that each is read once."""

    experiment: Experiment
    factory: ComponentFactory
    index: MapIndex

    def __iter__(self) -> Iterator[Pair]:
        yield from (Pair(path=str(path), error=fault) for path, fault in self.index.faults)
        read = functools.lru_cache(maxsize=1)(functools.partial(load_map, self.factory.component("game")))
        for map, id, players in self._assignments():
            source = read(map.source)
            pair = Pair(path=str(path_of(map.source)), hash=map.hash, title=source.title, level=source.level(id))
            yield from (evolve(pair, player=name) for name in players)

    def __len__(self) -> int:
        return sum(len(players) for _, _, players in self._assignments())

    def count_levels(self) -> int:
        return sum(1 for _ in self._assignments())

    def make_agent(self, name: str, profile: Path | None, factory: ComponentFactory) -> Agent:
        return self._participants.agent(name, factory)

    @functools.cached_property
    def _participants(self) -> Participants:
        named = () if self.experiment.people else self.experiment.players or self.factory.recipe.players
        return Participants(people=self.experiment.people, players=named, plays_each=self.experiment.plays_each)

    def _assignments(self) -> Iterator[tuple[IndexedMap, str, Sequence[str]]]:
        wanted, participants = is_wanted(self.experiment, self.factory.component("game")), self._participants
        levels = [(map, id) for map in self.index for id in map.levels if wanted(map.hash, id)]
        players = defaultdict(list)
        for name in () if participants.players else participants.names:
            for index in participants.choose(name, len(levels)):
                players[index].append(name)
        for index, (map, id) in enumerate(levels):
            if names := participants.names if participants.players else players[index]:
                yield map, id, names
