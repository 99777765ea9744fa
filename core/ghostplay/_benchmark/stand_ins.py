"""Simulating stand-ins: simulated players with a real person's height, handedness and ability, who play their notes.

A case is one person's replay, split into a measured part and a later calibration part. Their ability is the fraction of
the points that they earned in the calibration part. Cases with the same `passage` cover the same notes. An agent is a
simulated player with all that it needs to play, including its motion generator.

An agent's skill lies in its generator's settings. To find a stand-in, several predefined agents, from weak to strong,
play the calibration part, and the settings are interpolated between the two that score nearest to the person.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from ghostplay._benchmark.cases import Case
from ghostplay._benchmark.measuring import Measurements, cut_to_match, measure_play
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

_LEAD_IN_S = 3.0  # a run starts this long before its first note
_LEAD_OUT_S = 1.0  # and ends this long after its last


@frozen(kw_only=True)
class StandIn:
    """The simulated player that matches one person's ability.

    Attributes:
        agent: The player.
        is_out_of_range: Whether the person scored above every predefined agent, or below every one.
    """

    agent: Agent
    is_out_of_range: bool


@frozen
class _Job:
    """One simulated run, with what a worker needs to score and measure it."""

    spec: RunSpec  # the agent, the level, the time range and the seed
    real: Replay = field(eq=False)  # used only to cut the run to the same notes; the generator never sees it
    metrics: Mapping[str, Metric]  # by name
    simulator: Simulator[Any]  # scores the run


@frozen(kw_only=True)
class StandInRunner:
    """Calibrates and runs the stand-ins of one motion generator.

    Attributes:
        agents: Players of different abilities, all using this generator.
        simulator: The game's default simulator. It scores every run, so that scores are comparable with people's.
        scheduler: Runs jobs in parallel.
        seed: The random seed.
        on_run_done: Called after each run.
    """

    agents: Sequence[Agent]
    simulator: Simulator[Any]
    scheduler: Scheduler
    seed: int
    on_run_done: Callable[[], object]

    @property
    def _agents_to_calibrate(self) -> Sequence[Agent]:
        """All of the agents, or none if their generators have identical settings and so cannot differ in ability."""
        first = self.agents[0].generator
        are_identical = all(
            agent.generator is first or fingerprint(agent.generator) == fingerprint(first) for agent in self.agents
        )
        return () if are_identical else self.agents

    def count_runs(self, cases: Sequence[Case], runs: int) -> int:
        """Count the runs that `calibrate` and `play` will simulate in all."""
        return len(self._agents_to_calibrate) * len({case.passage for case in cases}) + runs * len(cases)

    def calibrate(self, cases: Sequence[Case]) -> list[StandIn]:
        """Return each case's stand-in, found by having every agent play the calibration part and comparing scores.

        Cases that cover the same notes share these runs, which use the body of the person of median height among them.
        If all agents have the same generator settings, nothing is played, and every case gets the first agent.
        """
        agents = self._agents_to_calibrate
        if not agents:
            return [StandIn(agent=self.agents[0], is_out_of_range=False) for _ in cases]
        cases_by_passage = defaultdict(list)
        for case in cases:
            cases_by_passage[case.passage].append(case)
        jobs = []
        for group in cases_by_passage.values():
            median_case = sorted(group, key=lambda case: case.measured.player.height_m)[len(group) // 2]
            no_motion = median_case.measured.motion[:0]
            part = evolve(median_case.measured, motion=no_motion, recorded=median_case.calibration)
            seed = self.seed, "calibration", median_case.passage
            jobs += [_Job(_make_run_spec(agent, part, seed), part, {}, self.simulator) for agent in agents]
        accuracies = [accuracy for accuracy, _ in self._run_jobs(jobs)]
        scores = np.reshape(accuracies, (len(cases_by_passage), len(agents)))
        scores_by_passage = dict(zip(cases_by_passage, scores, strict=True))
        return [match_ability(agents, scores_by_passage[case.passage], case.ability) for case in cases]

    def play(
        self, cases: Sequence[Case], stand_ins: Sequence[StandIn], runs: int, metrics: Mapping[str, Metric]
    ) -> list[Measurements]:
        """Have each stand-in play its case's measured part `runs` times, and return each run's metrics in order."""
        jobs = []
        for case, stand_in in zip(cases, stand_ins, strict=True):
            for run in range(runs):
                spec = _make_run_spec(stand_in.agent, case.measured, (self.seed, case.digest, run))
                jobs.append(_Job(spec, case.measured, metrics, self.simulator))
        return [measurements for _, measurements in self._run_jobs(jobs)]

    def _run_jobs(self, jobs: Sequence[_Job]) -> list[tuple[float, Measurements]]:
        """Run jobs in parallel, and return each one's fraction of the points and its measurements, in order."""
        outcomes = []
        with closing(self.scheduler.map(_run_job, jobs)) as finished:
            for _, outcome in finished:
                outcomes.append(outcome)
                self.on_run_done()
        return outcomes


def match_ability(agents: Sequence[Agent], scores: Floats, target_score: float) -> StandIn:
    """Interpolate between the two agents whose scores bracket the target score, or take the nearest if none do."""
    order = scores.argsort(kind="stable")
    fractional_rank = float(np.interp(target_score, scores[order], np.arange(len(order))))
    lower = agents[order[int(fractional_rank)]]
    upper = agents[order[min(int(fractional_rank) + 1, len(order) - 1)]]
    is_in_range = scores.min() <= target_score <= scores.max()
    return StandIn(agent=blend_agents(lower, upper, fractional_rank % 1), is_out_of_range=not is_in_range)


def _make_run_spec(agent: Agent, part: Replay, seed: tuple[int | str, ...]) -> RunSpec:
    """Specify a run over one part of a replay, with the height and handedness of that replay's player."""
    assert part.recorded is not None
    first_s, last_s = part.recorded.targets["time_s"][[0, -1]].tolist()
    player = evolve(agent.player, height_m=part.player.height_m, left_handed=part.player.left_handed)
    return RunSpec(
        evolve(agent, player=player),
        part.level,
        seed,
        from_s=first_s - _LEAD_IN_S,
        until_s=last_s + _LEAD_OUT_S,
        keeps_motion=True,
    )


def _run_job(job: _Job) -> tuple[float, Measurements]:
    """Simulate one run in a worker, and return its fraction of the points and its metrics, on the person's notes only.

    If the agent plays with a simulator other than `job.simulator`, its motion is scored again by `job.simulator`.
    """
    run = play_run(job.spec)
    assert run.motion is not None
    agent = job.spec.agent
    result = run.result
    if fingerprint(agent.simulator) != fingerprint(job.simulator):
        result = score_motion(job.simulator, job.spec.level, agent.player, run.motion)
    play = cut_to_match(job.real, run.motion, result)
    assert play.recorded is not None
    return play.recorded.accuracy, measure_play(job.metrics, play)
