"""Playing every level with every player, several times."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import TypeAlias

import numpy as np
from attrs import frozen

from ghostplay._model.level import Level
from ghostplay._model.player import Player
from ghostplay._playtest.results import Run
from ghostplay._rollout import Rig, roll_out
from ghostplay._workers import in_order

Progress: TypeAlias = Callable[[int, int], None]  # runs done, runs in all


@frozen(eq=False, kw_only=True)
class Booking:
    """The runs that one player makes of each level."""

    rig: Rig
    runs: int
    seed: int = 0
    runs_with_motion: int = 0


@frozen
class _Job:
    booking: Booking
    level: Level
    number: int


def play_all(
    levels: Sequence[Level], bookings: Sequence[Booking], workers: int, progress: Progress | None
) -> Mapping[tuple[Level, Booking], list[Run]]:
    jobs = [_Job(booking, level, number) for level in levels for booking in bookings for number in range(booking.runs)]
    runs = defaultdict(list)
    with closing(in_order(_play, jobs, workers)) as answers:
        for done, (job, run) in enumerate(zip(jobs, answers, strict=True), 1):
            runs[job.level, job.booking].append(run)
            if progress:
                progress(done, len(jobs))
    return runs


def luck_of(seed: int, level: Level, player: Player, run: int) -> np.random.Generator:
    """A run's luck depends on no other run, so it is the same whoever else plays, and on whichever worker."""
    names = (zlib.crc32(name.encode("utf-8", "replace")) for name in (level.id, player.name))
    return np.random.default_rng([seed, *names, run])


def _play(job: _Job) -> Run:
    booking = job.booking
    motion, result = roll_out(booking.rig, job.level, luck_of(booking.seed, job.level, booking.rig.player, job.number))
    return Run(result, motion if job.number < booking.runs_with_motion else None)
