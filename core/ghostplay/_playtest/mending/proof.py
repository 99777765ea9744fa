"""What an edit gains, on runs whose luck had no part in choosing it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from attrs import evolve, frozen

from ghostplay._play.runs import RunSpec, play_run
from ghostplay._playtest.mending.candidates import CONTEXT_S, Fault
from ghostplay._roles.agent import Agent
from ghostplay._roles.editing import excerpt_of
from ghostplay._types.editing import Edit
from ghostplay._types.finding import Finding, Severity
from ghostplay._types.level import Level
from ghostplay._types.result import Judgement, Result
from ghostplay._types.runs import LevelResults, PlayerResults
from ghostplay._util.arrays import Floats
from ghostplay._util.statistics import mean_change

RUNS = 8

_AROUND_S = 0.6  # an edit can move a stumble to the swing before or after
_SURE_SIGMAS, _CHANCE = 2.0, 0.05
_LEAST_POINTS, _OFTEN = 0.01, 0.05


@frozen(eq=False)
class Side:
    """The passage as it is played before an edit, or after."""

    results: LevelResults
    stumbled: Sequence[tuple[int, ...]]  # by player, the runs that stumbled
    points: Sequence[Floats]  # by player, each run's mean share of the points
    collisions: int  # the runs that had an incident

    @property
    def stumbles(self) -> int:
        return sum(map(len, self.stumbled))


@frozen(eq=False)
class Proof:
    before: Side
    after: Side

    @property
    def verdict(self) -> int:
        """1 if the edit helps beyond noise, -1 if it harms, and 0 if the runs cannot tell."""
        return self._by_stumbles() or self._by_points()

    @property
    def leaves_collisions(self) -> bool:
        """Whether players still collide there, often enough that a playtest with other luck would say so."""
        return self.after.collisions >= _OFTEN * RUNS * len(self.after.stumbled)

    @property
    def player(self) -> int:
        """Who gains most; of equals, the one who had most trouble."""
        pairs = zip(self.before.stumbled, self.after.stumbled, strict=True)
        gains = [(len(before) - len(after), len(before)) for before, after in pairs]
        return gains.index(max(gains))

    def gain(self) -> str:
        runs = RUNS * len(self.before.stumbled)
        in_all = f"from {self.before.stumbles} in {runs} runs to {self.after.stumbles}"
        if self._by_stumbles() > 0:
            name = self.before.results.players[self.player].name
            before, after = (len(side.stumbled[self.player]) for side in (self.before, self.after))
            everyone = f", and everyone's {in_all}" if runs > RUNS else ""
            return f"{name} players' stumbles fall from {before} in {RUNS} runs to {after}{everyone}"
        if self._by_points() > 0:
            before_share, after_share = (np.mean(side.points) for side in (self.before, self.after))
            return f"the passage's points rise from {before_share:.0%} to {after_share:.0%}"
        return f"the fault is gone, though stumbles change no more than by luck, {in_all}"

    def _by_stumbles(self) -> int:
        """A test of two proportions."""
        runs, fall = RUNS * len(self.before.stumbled), self.before.stumbles - self.after.stumbles
        share = (self.before.stumbles + self.after.stumbles) / (2 * runs)
        return int(np.sign(fall)) * (abs(fall) >= _SURE_SIGMAS * math.sqrt(2 * runs * share * (1 - share)))

    def _by_points(self) -> int:
        if not np.isfinite([self.before.points, self.after.points]).all():
            return 0
        change, noise = mean_change(list(zip(self.before.points, self.after.points, strict=True)), _CHANCE)
        return int(np.sign(change)) * (abs(change) > max(noise, _LEAST_POINTS))


def prove(agents: Sequence[Agent], level: Level, fault: Fault, edit: Edit, seed: int) -> Proof:
    passage = excerpt_of(agents[0].game, level, fault.start_s - CONTEXT_S, fault.end_s + CONTEXT_S)
    return Proof(*(_play(agents, one, fault, (seed, "proof", edit.words)) for one in (passage, edit.apply(passage))))


def _play(agents: Sequence[Agent], level: Level, fault: Fault, seed: tuple[int | str, ...]) -> Side:
    players, start_s, end_s = [], fault.start_s - _AROUND_S, fault.end_s + _AROUND_S
    for agent in agents:
        spec = RunSpec(
            agent, level, seed, end_s + 2 * _AROUND_S, keeps_motion=True, from_s=fault.start_s - CONTEXT_S - 1
        )
        runs = (play_run(evolve(spec, seed=(*seed, agent.player.name, number))) for number in range(RUNS))
        players.append(PlayerResults(player=agent.player, runs=(*runs,)))
    stumbled = [(*_stumbled([run.result for run in player.runs], start_s, end_s),) for player in players]
    points = [np.array([_points(run.result, start_s, end_s) for run in player.runs]) for player in players]
    shown = Finding(
        kind=fault.kind,
        severity=Severity.INFO,
        start_s=fault.start_s,
        end_s=fault.end_s,
        beat=None,
        message="",
        stumbled={player.name: numbers for player, numbers in zip(players, stumbled, strict=True)},
    )
    collisions = sum(_collides(run.result, start_s, end_s) for player in players for run in player.runs)
    return Side(LevelResults(level=level, players=(*players,), findings=(shown,)), stumbled, points, collisions)


def _stumbled(results: Sequence[Result], start_s: float, end_s: float) -> Iterator[int]:
    for number, result in enumerate(results):
        targets = result.targets[slice(*result.targets["time_s"].searchsorted([start_s, end_s]))]
        if _collides(result, start_s, end_s) or (targets["judgement"] != Judgement.GOOD).any():
            yield number


def _collides(result: Result, start_s: float, end_s: float) -> bool:
    return any(start_s <= one.end_s and one.start_s <= end_s for one in result.incidents)


def _points(result: Result, start_s: float, end_s: float) -> float:
    scores = result.target_scores[slice(*result.targets["time_s"].searchsorted([start_s, end_s]))]
    return float(scores.mean()) if len(scores) else math.nan
