"""Checks of a Metric, on plays by the game's usual generator."""

import copy
import functools
import math

import numpy as np
from attrs import frozen

from ghostplay._kit.conformance.fixture import is_same, pickle_copy, require
from ghostplay._play.rollout import roll_out
from ghostplay._roles.agent import Agent
from ghostplay._roles.metric import Metric, PairedMetric, PlayPairs
from ghostplay._types.level import Level
from ghostplay._types.result import Replay

_PEOPLE = 5
_PLAYED_S = 10.0


@frozen(slots=False)
class MetricFixture:
    metric: Metric
    agent: Agent
    level: Level

    @functools.cached_property
    def plays(self) -> list[Replay]:
        plays = []
        for seed in range(2):
            motion, result = roll_out(
                self.agent, self.level, np.random.default_rng(seed), self.level.first_s + _PLAYED_S
            )
            plays.append(Replay(level=self.level, player=self.agent.player, motion=motion, recorded=result))
        return plays


def measures_have_their_shape(fixture: MetricFixture) -> None:
    measure = np.asarray(fixture.metric.measure(fixture.plays[0]))
    require(measure.dtype.kind in "biuf", "measure must return a number or an array of numbers")
    is_paired = isinstance(fixture.metric, PairedMetric)
    require(is_paired or not measure.ndim, "measure must return one number, unless the metric is a PairedMetric")


def measuring_changes_nothing(fixture: MetricFixture) -> None:
    play = copy.deepcopy(fixture.plays[0])
    first = np.array(fixture.metric.measure(play))
    require(is_same(play, fixture.plays[0]), "measure must leave the play as it is")
    require(is_same(first, np.array(fixture.metric.measure(play))), "measure must give one result for one play")


def comparing_is_deterministic(fixture: MetricFixture) -> None:
    metric = fixture.metric
    if not isinstance(metric, PairedMetric):
        return
    real, simulated = ([np.asarray(metric.measure(play), float)] * _PEOPLE for play in fixture.plays)
    first_result, second_result = (play.recorded for play in fixture.plays)
    if not (first_result and second_result and len(first_result.targets) == len(second_result.targets)):
        simulated = real  # a pair has the same targets, which two plays that were cut short may not
    pairs = PlayPairs(real=real, simulated=simulated, people=np.arange(_PEOPLE), passages=np.zeros(_PEOPLE, int))
    weights = np.arange(_PEOPLE, dtype=float)  # as in a resample, one is 0
    first, second = (metric.compare(pairs, np.random.default_rng(0))(weights) for _ in range(2))
    require(np.ndim(first) == 0, "the function that compare returns must give one number")
    is_repeated = first == second or (math.isnan(first) and math.isnan(second))
    require(is_repeated, "compare must draw only from the rng that is passed in")


def pickles(fixture: MetricFixture) -> None:
    pickle_copy(fixture.metric, "the metric")


CHECKS = measures_have_their_shape, measuring_changes_nothing, comparing_is_deterministic, pickles
