"""Playing many runs, and gathering them by player."""

import functools
import itertools
import uuid
from collections.abc import Generator, Sequence
from contextlib import closing

from attrs import define, evolve

from ghostplay._config.builtins import Kinematic
from ghostplay._play.cache import RunCache
from ghostplay._play.compiled.offer import offered_play
from ghostplay._play.runs import RunSpec, play_run
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._types.level import Level
from ghostplay._types.runs import PlayerResults, Run


def play_groups(
    groups: Sequence[Sequence[RunSpec]],
    scheduler: Scheduler,
    progress: Progress | None = None,
    cache: RunCache | None = None,
) -> list[PlayerResults]:
    """Play groups of runs, each by one player."""
    specs, runs = list(itertools.chain(*groups)), list[Run]()
    with closing(_recall_or_play(specs, scheduler, cache) if cache else _play(specs, scheduler)) as answers:
        for run in answers:
            runs.append(run)
            if progress:
                progress(len(runs), len(specs))
    played = iter(runs)
    return [PlayerResults(player=own[0].agent.player, runs=(*itertools.islice(played, len(own)),)) for own in groups]


@define
class GroupPlayer:
    """Plays groups of runs in several rounds, and reports their progress as one count."""

    scheduler: Scheduler
    progress: Progress | None = None
    cache: RunCache | None = None
    _earlier_runs: int = 0

    def __call__(self, groups: Sequence[Sequence[RunSpec]]) -> list[PlayerResults]:
        players = play_groups(groups, self.scheduler, self._report, self.cache)
        self._earlier_runs += sum(map(len, groups))
        return players

    def _report(self, done: int, total: int) -> None:
        if self.progress:
            self.progress(self._earlier_runs + done, self._earlier_runs + total)


def _recall_or_play(specs: Sequence[RunSpec], scheduler: Scheduler, cache: RunCache) -> Generator[Run, None, None]:
    keys = cache.keys(specs)
    known = [cache.load(key) if key else None for key in keys]
    try:
        with closing(_play([spec for spec, run in zip(specs, known, strict=True) if not run], scheduler)) as fresh:
            for key, old in zip(keys, known, strict=True):
                run = old or next(fresh)
                if key and not old:
                    cache.save(key, run)
                yield run
            yield from fresh  # there are no more, but a map that is left before its end stops the workers
    finally:
        cache.trim()


def _play(specs: Sequence[RunSpec], scheduler: Scheduler) -> Generator[Run, None, None]:
    firsts = {id(spec.level): spec for spec in reversed(specs)}.values() if scheduler.workers > 1 else ()
    plays = [offered_play(spec.agent, spec.level) for spec in firsts]
    if play := next(filter(None, plays), None):
        scheduler.compile_ahead(play.compilations())
    if plays and all(plays) and all(type(spec.agent.tracker) is Kinematic for spec in specs):
        scheduler = scheduler.in_threads()
    tokens = {id(spec.level): uuid.uuid4().int for spec in specs}
    with closing(scheduler.map(_play_on_known_level, [(tokens[id(spec.level)], spec) for spec in specs])) as answers:
        yield from (run for _, run in answers)


def _play_on_known_level(job: tuple[int, RunSpec]) -> Run:
    """A worker gets a new copy of the level with each run, and games remember their preparation by its identity."""
    token, spec = job
    return play_run(evolve(spec, level=_copies(token).setdefault(token, spec.level)))


@functools.lru_cache(maxsize=2)
def _copies(token: int) -> dict[int, Level]:
    return {}
