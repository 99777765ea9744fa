"""Adding simulated plays to a dataset."""

import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay._dataset.population import invent
from ghostplay._dataset.shards import Harvest
from ghostplay._dataset.shelf import CACHE_NAME, Shelved, shelved
from ghostplay._dataset.sources import key_of
from ghostplay._dataset.splits import map_name, player_name
from ghostplay._dataset.watching import watch
from ghostplay._dataset.writing import Writer, writing
from ghostplay._errors import GhostplayError
from ghostplay._executors.base import Executor
from ghostplay._model.level import is_named
from ghostplay._model.result import Replay
from ghostplay._playtest.runs import Progress
from ghostplay._registry.compose import Composer
from ghostplay._rollout import Rig, roll_out


@frozen(kw_only=True)
class Cast:
    """Who plays: the named players as they are, or else invented people."""

    people: int
    players: Sequence[str] = ()
    plays_each: int
    level: str | None = None  # only levels of this id, or whose id ends so after a slash
    seed: int = 0

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.players)) or [f"synthetic-{self.seed}-{n}" for n in range(self.people)]

    def wants(self, id: str) -> bool:
        return self.level is None or is_named(id, self.level)

    def choose(self, name: str, levels: int) -> list[int]:
        return list(_luck(self.seed, name, "levels").permutation(levels)[: self.plays_each].tolist())

    def rig(self, name: str, composer: Composer) -> Rig:
        return composer.rig(name) if self.players else invent(name, composer, _luck(self.seed, name, "body"))


@frozen(kw_only=True)
class _Session:
    rig: Rig
    seed: int
    levels: Sequence[tuple[str, Shelved, str]]  # a key, a map and a level's id


def synthesise(
    paths: Sequence[Path],
    folder: Path,
    composer: Composer,
    cast: Cast,
    *,
    held_out_share: float | None = None,
    executor: Executor,
    progress: Progress,
) -> None:
    """Plays that the dataset has already are passed over, so running it again resumes it."""
    with writing(folder, composer.game, held_out_share) as writer:
        with shelved(paths, composer.component("game"), folder / CACHE_NAME, executor.workers) as shelf:
            shelf.warn()
            levels = [(map, id) for map in shelf for id in map.levels if cast.wants(id)]
        if not levels:
            raise GhostplayError(f"{paths[0]}: holds no {cast.level or 'level'} that can be played")
        sessions = list(_sessions(cast, levels, composer, writer))
        for done, _ in enumerate(writer.fill(executor, _play, sessions), 1):
            progress(done, len(sessions))


def _sessions(
    cast: Cast, levels: Sequence[tuple[Shelved, str]], composer: Composer, writer: Writer
) -> Iterator[_Session]:
    """Held-out people play held-out maps, and the rest play the rest, so that no play is wasted."""
    pools: dict[bool, list[tuple[Shelved, str]]] = {False: [], True: []}
    for map, id in levels:
        pools[writer.holds_out(map_name(map.hash))].append((map, id))
    for name in cast.names:
        pool = pools[writer.holds_out(player_name(name))] or levels
        chosen = (pool[index] for index in cast.choose(name, len(pool)))
        keyed = ((key_of(name, cast.seed, map.hash, id), map, id) for map, id in chosen)
        if waiting := [level for level in keyed if not writer.has_done(level[0])]:
            yield _Session(rig=cast.rig(name, composer), seed=cast.seed, levels=waiting)


def _play(session: _Session) -> Harvest:
    rig, takes = session.rig, []
    for key, map, id in session.levels:
        level = rig.game.read(map.path).level(id)
        motion, result = roll_out(rig, level, _luck(session.seed, key))
        facts = {"digest": key, "file": "", "player": rig.player.name, "map": map.hash, "accuracy": result.accuracy}
        replay = Replay(level=level, player=rig.player, motion=motion)
        takes.append(watch(replay, rig.game, rig.simulator, **facts, synthetic=True))
    return Harvest([key for key, _, _ in session.levels], takes)


def _luck(seed: int, *names: str) -> np.random.Generator:
    return np.random.default_rng([seed, *(zlib.crc32(name.encode("utf-8", "replace")) for name in names)])
