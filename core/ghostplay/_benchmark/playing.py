"""Having a generator play each person's passage, with their body and at their ability."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from ghostplay._benchmark.cases import Case
from ghostplay._benchmark.measuring import Measures, as_stand_in, measure_play
from ghostplay._datasets.population import blend_agents
from ghostplay._play.runs import RunSpec, play_run
from ghostplay._play.scheduler import Scheduler
from ghostplay._play.scoring import score_motion
from ghostplay._roles.agent import Agent
from ghostplay._roles.metric import Metric
from ghostplay._roles.simulator import Simulator
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats
from ghostplay._util.fingerprints import fingerprint

_RUN_UP_S = 3.0  # a stand-in starts this long before the first target
_FOLLOW_THROUGH_S = 1.0


@frozen(kw_only=True)
class Match:
    """The player who stands in for one person."""

    agent: Agent
    is_out_of_range: bool  # the person is better than the generator's best player, or worse than its worst


@frozen
class _Job:
    spec: RunSpec
    real: Replay = field(eq=False)  # it says only which targets and times to keep; the generator never gets it
    metrics: Mapping[str, Metric]
    judge: Simulator[Any]


@frozen(kw_only=True)
class StandIns:
    """Plays one generator's runs. `on_run` is called after each."""

    ladder: Sequence[Agent]  # the registry's players
    judge: Simulator[Any]  # the game's usual simulator, whose scores can be compared with people's
    scheduler: Scheduler
    seed: int
    on_run: Callable[[], object]

    @property
    def _rungs(self) -> Sequence[Agent]:
        """The players to try. There are none if all have the same generator, as with an instance."""
        first = self.ladder[0].generator
        are_alike = all(
            agent.generator is first or fingerprint(agent.generator) == fingerprint(first) for agent in self.ladder
        )
        return () if are_alike else self.ladder

    def count_runs(self, cases: Sequence[Case], runs: int) -> int:
        return len(self._rungs) * len({case.passage for case in cases}) + runs * len(cases)

    def match(self, cases: Sequence[Case]) -> list[Match]:
        """Have each player play each calibration passage, and place each person between the two nearest in score."""
        if not (rungs := self._rungs):
            return [Match(agent=self.ladder[0], is_out_of_range=False) for _ in cases]
        passages = defaultdict(list)
        for case in cases:
            passages[case.passage].append(case)
        jobs = []
        for group in passages.values():
            typical = sorted(group, key=lambda case: case.measured.player.height_m)[len(group) // 2]
            part = evolve(typical.measured, motion=typical.measured.motion[:0], recorded=typical.calibration)
            seed = self.seed, "calibration", typical.passage
            jobs += [_Job(_spec(agent, part, seed), part, {}, self.judge) for agent in rungs]
        scores = np.reshape([accuracy for accuracy, _ in self._run(jobs)], (len(passages), len(rungs)))
        by_passage = dict(zip(passages, scores, strict=True))
        return [match_ability(rungs, by_passage[case.passage], case.ability) for case in cases]

    def play(
        self, cases: Sequence[Case], matches: Sequence[Match], runs: int, metrics: Mapping[str, Metric]
    ) -> list[Measures]:
        """Return the measures of each run of each case, with a case's runs together."""
        jobs = [
            _Job(_spec(match.agent, case.measured, (self.seed, case.digest, run)), case.measured, metrics, self.judge)
            for case, match in zip(cases, matches, strict=True)
            for run in range(runs)
        ]
        return [measures for _, measures in self._run(jobs)]

    def _run(self, jobs: Sequence[_Job]) -> list[tuple[float, Measures]]:
        answers = []
        with closing(self.scheduler.map(_play, jobs)) as finished:
            for _, answer in finished:
                answers.append(answer)
                self.on_run()
        return answers


def match_ability(ladder: Sequence[Agent], scores: Floats, wanted: float) -> Match:
    """Interpolate between the two players whose scores lie either side of the wanted one; or take the nearest."""
    order = scores.argsort(kind="stable")
    position = float(np.interp(wanted, scores[order], np.arange(len(order))))
    lower = ladder[order[int(position)]]
    upper = ladder[order[min(int(position) + 1, len(order) - 1)]]
    is_in_range = scores.min() <= wanted <= scores.max()
    return Match(agent=blend_agents(lower, upper, position % 1), is_out_of_range=not is_in_range)


def _spec(agent: Agent, part: Replay, seed: tuple[int | str, ...]) -> RunSpec:
    assert part.recorded is not None
    first_s, last_s = part.recorded.targets["time_s"][[0, -1]].tolist()
    body = evolve(agent.player, height_m=part.player.height_m, left_handed=part.player.left_handed)
    return RunSpec(
        evolve(agent, player=body),
        part.level,
        seed,
        from_s=first_s - _RUN_UP_S,
        until_s=last_s + _FOLLOW_THROUGH_S,
        keeps_motion=True,
    )


def _play(job: _Job) -> tuple[float, Measures]:
    """Return a run's fraction of the points, and its measures. This runs in a worker."""
    run = play_run(job.spec)
    assert run.motion is not None
    agent = job.spec.agent
    is_judged = fingerprint(agent.simulator) == fingerprint(job.judge)
    result = run.result if is_judged else score_motion(job.judge, job.spec.level, agent.player, run.motion)
    play = as_stand_in(job.real, run.motion, result)
    assert play.recorded is not None
    return play.recorded.accuracy, measure_play(job.metrics, play)
