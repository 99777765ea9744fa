"""Measuring the effect of an edit to a level on new runs, so that the runs that chose it cannot bias the estimate.

A run is one attempt by an agent (a simulated player). Each makes several runs of the passage around a problem, before
the edit and after it. A failure is a miss, a bad cut or a collision. The numbers of runs with a failure are compared by
a two-proportion z-test. If that is not significant, the scores are compared by Welch's t test.
"""

import math
from collections.abc import Sequence

import numpy as np
from attrs import evolve, frozen

from ghostplay._play.runs import RunSpec, play_run
from ghostplay._playtest.mending.candidates import CONTEXT_S, Problem, excerpt_around
from ghostplay._roles.agent import Agent
from ghostplay._types.editing import Edit
from ghostplay._types.finding import Finding, Severity
from ghostplay._types.level import Level
from ghostplay._types.result import Judgement, Result
from ghostplay._types.runs import LevelResults, PlayerResults
from ghostplay._util.arrays import Floats
from ghostplay._util.statistics import welch_mean_difference

RUNS_PER_PLAYER = 8

_PADDING_S = 0.6  # an edit can move a failure to the swing before or after
_WARM_UP_S = 1  # play starts this long before the excerpt of the level does
_CRITICAL_Z = 2.0
_ALPHA = 0.05
_MIN_SCORE_CHANGE = 0.01  # as a fraction of the points
_MAX_COLLISION_RATE = 0.05


@frozen(eq=False)
class Sample:
    """Every player's runs of the passage, either before the edit or after it.

    Attributes:
        results: The runs, with one placeholder Finding that tells the report which passage to show.
        failed_runs: For each player, the indices of the runs with a failure.
        scores: For each player, each run's mean fraction of the points in the passage.
        collision_count: The number of runs with a collision.
    """

    results: LevelResults
    failed_runs: Sequence[tuple[int, ...]]
    scores: Sequence[Floats]
    collision_count: int

    @property
    def run_count(self) -> int:
        """The number of runs, over all players."""
        return RUNS_PER_PLAYER * len(self.failed_runs)

    @property
    def failure_count(self) -> int:
        """The number of runs with a failure, over all players."""
        return sum(map(len, self.failed_runs))


@frozen(eq=False)
class Verification:
    """The runs before an edit and after it, and the tests that compare them."""

    before: Sample
    after: Sample

    @property
    def effect(self) -> int:
        """1 if the edit helps significantly, -1 if it harms significantly, and otherwise 0."""
        return self._test_failures() or self._test_scores()

    @property
    def leaves_collisions(self) -> bool:
        """Whether at least _MAX_COLLISION_RATE of the runs after the edit still have a collision."""
        return self.after.collision_count >= _MAX_COLLISION_RATE * self.after.run_count

    @property
    def most_helped_player(self) -> int:
        """The index of the player whose failures fall most. A tie goes to the one who had more."""
        pairs = zip(self.before.failed_runs, self.after.failed_runs, strict=True)
        gains = [(len(before) - len(after), len(before)) for before, after in pairs]
        return gains.index(max(gains))

    def describe_gain(self) -> str:
        """Describe the edit's effect, as in "Misses: 6 of 40 runs before, 1 after (not significant)".

        If failures fell significantly and there are several players, the most helped player's counts are added. If only
        the scores rose significantly, the sentence gives the accuracy in place of the counts.
        """
        has_collisions = self.before.collision_count or self.after.collision_count
        label = "Misses or collisions" if has_collisions else "Misses"
        totals = _describe_counts(self.before.failure_count, self.after.failure_count, self.before.run_count)
        if self._test_failures() > 0:
            if len(self.before.failed_runs) == 1:
                return f"{label}: {totals}"
            index = self.most_helped_player
            name = self.before.results.players[index].name
            before = len(self.before.failed_runs[index])
            after = len(self.after.failed_runs[index])
            return f"{label}: {totals} ({name}: {_describe_counts(before, after, RUNS_PER_PLAYER)})"
        if self._test_scores() > 0:
            return f"Accuracy here: {np.mean(self.before.scores):.0%} before, {np.mean(self.after.scores):.0%} after"
        return f"{label}: {totals} (not significant)"

    def _test_failures(self) -> int:
        """Return the sign of the drop in failures if a two-proportion z-test finds it significant, or else 0."""
        run_count = self.before.run_count
        drop = self.before.failure_count - self.after.failure_count
        pooled_rate = (self.before.failure_count + self.after.failure_count) / (2 * run_count)
        standard_error = math.sqrt(2 * run_count * pooled_rate * (1 - pooled_rate))
        return int(np.sign(drop)) if abs(drop) >= _CRITICAL_Z * standard_error else 0

    def _test_scores(self) -> int:
        """Return the sign of the change in score if Welch's t test finds it significant, or else 0.

        The result is also 0 for a change below _MIN_SCORE_CHANGE, or if the passage has no notes and so no scores.
        """
        if not np.isfinite([self.before.scores, self.after.scores]).all():
            return 0
        change, margin = welch_mean_difference(list(zip(self.before.scores, self.after.scores, strict=True)), _ALPHA)
        return int(np.sign(change)) if abs(change) > max(margin, _MIN_SCORE_CHANGE) else 0


def _describe_counts(before: int, after: int, run_count: int) -> str:
    return f"{before} of {run_count} runs before, {after} after"


def verify_edit(agents: Sequence[Agent], level: Level, problem: Problem, edit: Edit, seed: int) -> Verification:
    """Play the passage around a problem (a span of time that needs fixing) with and without an edit.

    The random seeds are derived from `seed` and the edit's description, so they differ from those of the runs that
    chose the edit. Both sides use the same seeds.
    """
    excerpt = excerpt_around(agents[0], level, problem)
    edited = edit.apply(excerpt)
    seed_key = (seed, "proof", edit.words)
    return Verification(
        _play_sample(agents, excerpt, problem, seed_key), _play_sample(agents, edited, problem, seed_key)
    )


def _play_sample(agents: Sequence[Agent], level: Level, problem: Problem, seed: tuple[int | str, ...]) -> Sample:
    """Have each agent play the passage around a problem RUNS_PER_PLAYER times, and tally failures and scores."""
    start_s = problem.start_s - _PADDING_S
    end_s = problem.end_s + _PADDING_S
    # The level is an excerpt, which starts CONTEXT_S before the problem.
    from_s = problem.start_s - CONTEXT_S - _WARM_UP_S
    players = []
    failed_runs = []
    scores = []
    collision_count = 0
    for agent in agents:
        spec = RunSpec(agent, level, seed, until_s=end_s + 2 * _PADDING_S, keeps_motion=True, from_s=from_s)
        runs = tuple(play_run(evolve(spec, seed=(*seed, agent.player.name, index))) for index in range(RUNS_PER_PLAYER))
        players.append(PlayerResults(player=agent.player, runs=runs))
        failed_runs.append(tuple(index for index, run in enumerate(runs) if _has_failure(run.result, start_s, end_s)))
        scores.append(np.array([_mean_score(run.result, start_s, end_s) for run in runs]))
        collision_count += sum(_has_collision(run.result, start_s, end_s) for run in runs)
    marker = Finding(
        kind=problem.kind,
        severity=Severity.INFO,
        start_s=problem.start_s,
        end_s=problem.end_s,
        beat=None,
        message="",
    )
    results = LevelResults(level=level, players=tuple(players), findings=(marker,))
    return Sample(results, failed_runs, scores, collision_count)


def _has_failure(result: Result, start_s: float, end_s: float) -> bool:
    judgements = result.targets["judgement"][_target_slice(result, start_s, end_s)]
    return _has_collision(result, start_s, end_s) or bool((judgements != Judgement.GOOD).any())


def _has_collision(result: Result, start_s: float, end_s: float) -> bool:
    return any(start_s <= incident.end_s and incident.start_s <= end_s for incident in result.incidents)


def _mean_score(result: Result, start_s: float, end_s: float) -> float:
    """Return the mean fraction of the points between two times, or NaN if there is no note."""
    scores = result.target_scores[_target_slice(result, start_s, end_s)]
    return float(scores.mean()) if len(scores) else math.nan


def _target_slice(result: Result, start_s: float, end_s: float) -> slice:
    return slice(*result.targets["time_s"].searchsorted([start_s, end_s]))
