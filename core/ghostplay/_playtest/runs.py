"""Playing every level with every player, several times."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import TypeAlias

import numpy as np
from attrs import frozen

from ghostplay._model.level import Level
from ghostplay._playtest.results import Run
from ghostplay._rollout import Rig, roll_out
from ghostplay._workers import in_order

Progress: TypeAlias = Callable[[int, int], None]  # runs done, runs in all

_RUNS_WITH_MOTION = 4


@frozen
class _Job:
    rig: Rig
    level: Level
    seed: int
    number: int


def play_all(
    levels: Sequence[Level], casts: Sequence[tuple[Rig, int]], seed: int, workers: int, progress: Progress | None
) -> Mapping[tuple[str, str], list[Run]]:
    """The runs, by level id and player name. `casts` gives each rig with its number of runs."""
    jobs = [_Job(rig, level, seed, number) for level in levels for rig, count in casts for number in range(count)]
    runs = defaultdict(list)
    with closing(in_order(_play, jobs, workers)) as answers:
        for done, (job, run) in enumerate(zip(jobs, answers, strict=True), 1):
            runs[job.level.id, job.rig.player.name].append(run)
            if progress:
                progress(done, len(jobs))
    return runs


def _play(job: _Job) -> Run:
    """A run's luck depends on no other run, so it is the same whoever else plays, and on whichever worker."""
    names = (zlib.crc32(name.encode("utf-8", "replace")) for name in (job.level.id, job.rig.player.name))
    motion, result = roll_out(job.rig, job.level, np.random.default_rng([job.seed, *names, job.number]))
    return Run(result, motion if job.number < _RUNS_WITH_MOTION else None)
