"""Adding simulated plays to a dataset."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import load_map, path_of
from ghostplay._datasets.episodes import to_episode
from ghostplay._datasets.population import invent_person
from ghostplay._datasets.shards import ShardContent
from ghostplay._datasets.splits import map_key, player_key
from ghostplay._datasets.writing import Writer
from ghostplay._play.map_index import CACHE_NAME, IndexedMap, index_maps
from ghostplay._play.runs import RunSpec, play_run, rng_for
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._roles.agent import Agent
from ghostplay._roles.game import Game
from ghostplay._types.level import LevelSet, is_named
from ghostplay._types.result import Replay
from ghostplay._util.errors import FileError
from ghostplay._util.fingerprints import key_of


@frozen(kw_only=True)
class Participants:
    """Who plays: the named players as they are, or else invented people."""

    people: int
    players: Sequence[str] = ()
    plays_each: int
    levels: Sequence[str] = ()  # only levels of these ids, or whose id ends so after a slash
    seed: int = 0

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.players)) or [f"synthetic-{self.seed}-{n}" for n in range(self.people)]

    def wants(self, id: str, game: Game) -> bool:
        return not self.levels or any(is_named(id, name, game) for name in self.levels)

    def choose(self, name: str, levels: int) -> list[int]:
        return list(rng_for(self.seed, name, "levels").permutation(levels)[: self.plays_each].tolist())

    def agent(self, name: str, factory: ComponentFactory) -> Agent:
        return factory.agent(name) if self.players else invent_person(name, factory, rng_for(self.seed, name, "body"))


@frozen(kw_only=True)
class _PlayerJob:
    agent: Agent
    seed: int
    levels: Sequence[tuple[str, IndexedMap, str]]  # a key, a map and a level's id


def add_simulated(
    maps: Sequence[Path | LevelSet],
    writer: Writer,
    factory: ComponentFactory,
    participants: Participants,
    scheduler: Scheduler,
    progress: Progress | None,
) -> None:
    game = factory.component("game")
    with index_maps(maps, game, writer.folder / CACHE_NAME, scheduler.workers) as index:
        index.warn()
        levels = [(map, id) for map in index for id in map.levels if participants.wants(id, game)]
    if not levels:
        name = path_of(maps[0]) if maps else "maps"
        raise FileError(f"{name}: holds no {' or '.join(participants.levels) or 'level'} that can be played")
    jobs = list(_jobs(participants, levels, factory, writer))
    for done, _ in enumerate(writer.fill(scheduler, _play, jobs), 1):
        if progress:
            progress(done, len(jobs))


def _jobs(
    participants: Participants, levels: Sequence[tuple[IndexedMap, str]], factory: ComponentFactory, writer: Writer
) -> Iterator[_PlayerJob]:
    """Held-out people play held-out maps, and the rest play the rest, so that no play is wasted."""
    pools: dict[bool, list[tuple[IndexedMap, str]]] = {False: [], True: []}
    for map, id in levels:
        pools[writer.holds_out(map_key(map.hash))].append((map, id))
    for name in participants.names:
        pool = pools[writer.holds_out(player_key(name))] or levels
        chosen = (pool[index] for index in participants.choose(name, len(pool)))
        keyed = ((key_of(name, participants.seed, map.hash, id), map, id) for map, id in chosen)
        if waiting := [level for level in keyed if not writer.has_done(level[0])]:
            yield _PlayerJob(agent=participants.agent(name, factory), seed=participants.seed, levels=waiting)


def _play(job: _PlayerJob) -> ShardContent:
    agent, episodes = job.agent, []
    for key, map, id in job.levels:
        level = load_map(agent.game, map.source).level(id)
        if level.goal_kinds:  # its streams would not explain the motion
            continue
        run = play_run(RunSpec(agent, level, (job.seed, key), keeps_motion=True))
        assert run.motion is not None
        facts = {
            "digest": key,
            "file": "",
            "player": agent.player.name,
            "map": map.hash,
            "accuracy": run.result.accuracy,
        }
        replay = Replay(level=level, player=agent.player, motion=run.motion, recorded=run.result)
        episodes.append(to_episode(replay, agent.game, agent.simulator, **facts, synthetic=True))
    return ShardContent([key for key, _, _ in job.levels], episodes)
