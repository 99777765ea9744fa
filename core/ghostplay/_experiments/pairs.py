"""Who plays what."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from attrs import frozen

from ghostplay._dataset.reading import Dataset
from ghostplay._dataset.shelf import Shelf, Shelved
from ghostplay._dataset.splits import map_name
from ghostplay._dataset.synth import Cast
from ghostplay._experiments.config import Experiment
from ghostplay._model.level import Level, is_named
from ghostplay._registry.compose import Composer
from ghostplay._rollout import Rig


@frozen(kw_only=True)
class Pair:
    path: str  # of the map or the replay
    hash: str = ""
    title: str = ""
    level: Level | None = None  # None with an error
    player: str = ""
    rig: Callable[[Composer], Rig] | None = None
    from_s: float = -np.inf
    real_share: float | None = None
    error: str | None = None


def is_wanted(experiment: Experiment) -> Callable[[str, str], bool]:
    """Of a map's hash and a level's id."""
    held_out = experiment.held_out_of and {
        map_name(play.map) for play in Dataset.open(experiment.held_out_of).plays("held-out")
    }

    def wanted(hash: str, id: str) -> bool:
        is_level = not experiment.levels or any(is_named(id, name) for name in experiment.levels)
        return is_level and (not isinstance(held_out, set) or map_name(hash) in held_out)

    return wanted


@frozen
class OnMaps:
    """Pairs come map by map, so that each is read once."""

    experiment: Experiment
    composer: Composer
    shelf: Shelf

    def __iter__(self) -> Iterator[Pair]:
        yield from (Pair(path=str(path), error=fault) for path, fault in self.shelf.faults)
        read = functools.lru_cache(maxsize=1)(self.composer.component("game").read)
        for map, id, players in self._bookings():
            source = read(map.path)
            about = {"path": str(map.path), "hash": map.hash, "title": source.title, "level": source.level(id)}
            yield from (Pair(**about, player=name, rig=_Rigging(self._cast, name)) for name in players)

    def __len__(self) -> int:
        return sum(len(players) for _, _, players in self._bookings())

    def count_levels(self) -> int:
        return sum(1 for _ in self._bookings())

    @property
    def _cast(self) -> Cast:
        named = () if self.experiment.people else self.experiment.players or self.composer.recipe.players
        return Cast(people=self.experiment.people, players=named, plays_each=self.experiment.plays_each)

    def _bookings(self) -> Iterator[tuple[Shelved, str, Sequence[str]]]:
        wanted, cast = is_wanted(self.experiment), self._cast
        levels = [(map, id) for map in self.shelf for id in map.levels if wanted(map.hash, id)]
        players = defaultdict(list)
        for name in () if cast.players else cast.names:
            for index in cast.choose(name, len(levels)):
                players[index].append(name)
        for index, (map, id) in enumerate(levels):
            if names := cast.names if cast.players else players[index]:
                yield map, id, names


@frozen
class _Rigging:
    """Equal for one player on every level, so that their rig is composed once."""

    cast: Cast
    name: str

    def __call__(self, composer: Composer) -> Rig:
        return self.cast.rig(self.name, composer)
