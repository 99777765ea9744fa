"""Conformance checks for a Metric, which measures a play: one recording of a player's motion and score on a level.

A PairedMetric also compares human plays with simulated plays of the same passage. Its `compare` returns a function from
a weight for each pair to one number. A check raises an error if it fails.
"""

import copy
import functools
import math

import numpy as np
from attrs import frozen

from ghostplay._kit.conformance.fixture import copy_by_pickle, is_same, require
from ghostplay._play.rollout import roll_out
from ghostplay._roles.agent import Agent
from ghostplay._roles.metric import Metric, PairedMetric, PlayPairs
from ghostplay._types.level import Level
from ghostplay._types.result import Replay

_PAIR_COUNT = 5
_PLAY_LENGTH_S = 10.0


@frozen(slots=False)
class MetricFixture:
    """The metric under test, with a simulated player (`agent`) and a level for it to play."""

    metric: Metric
    agent: Agent
    level: Level

    @functools.cached_property
    def plays(self) -> list[Replay]:
        """Two short plays with different seeds."""
        plays = []
        for seed in range(2):
            rng = np.random.default_rng(seed)
            motion, result = roll_out(self.agent, self.level, rng, self.level.first_s + _PLAY_LENGTH_S)
            plays.append(Replay(level=self.level, player=self.agent.player, motion=motion, recorded=result))
        return plays


def measures_have_their_shape(fixture: MetricFixture) -> None:
    """Check that `measure` returns a number, or an array of them for a PairedMetric."""
    measure = np.asarray(fixture.metric.measure(fixture.plays[0]))
    require(measure.dtype.kind in "biuf", "measure must return a number or an array of numbers")
    is_paired = isinstance(fixture.metric, PairedMetric)
    require(is_paired or not measure.ndim, "measure must return one number, unless the metric is a PairedMetric")


def measuring_changes_nothing(fixture: MetricFixture) -> None:
    """Check that `measure` is repeatable and leaves the play unchanged."""
    play = copy.deepcopy(fixture.plays[0])
    first = np.array(fixture.metric.measure(play))
    require(is_same(play, fixture.plays[0]), "measure must leave the play as it is")
    require(is_same(first, np.array(fixture.metric.measure(play))), "measure must give one result for one play")


def comparing_is_deterministic(fixture: MetricFixture) -> None:
    """Check that a PairedMetric's comparison gives one number, and the same one for one seed.

    The two test plays stand in for a human play and a simulated one. Each pair is given a different person, and all
    pairs the same passage.
    """
    metric = fixture.metric
    if not isinstance(metric, PairedMetric):
        return
    first_play, second_play = fixture.plays
    real = [np.asarray(metric.measure(first_play), float)] * _PAIR_COUNT
    simulated = [np.asarray(metric.measure(second_play), float)] * _PAIR_COUNT
    target_counts = [len(play.recorded.targets) for play in fixture.plays if play.recorded]
    if len(target_counts) < 2 or target_counts[0] != target_counts[1]:
        simulated = real  # a pair must cover the same notes, but these two plays stopped at different ones
    pairs = PlayPairs(
        real=real, simulated=simulated, people=np.arange(_PAIR_COUNT), passages=np.zeros(_PAIR_COUNT, int)
    )
    weights = np.arange(_PAIR_COUNT, dtype=float)  # one is 0, as in a bootstrap resample
    first = metric.compare(pairs, np.random.default_rng(0))(weights)
    second = metric.compare(pairs, np.random.default_rng(0))(weights)
    require(np.ndim(first) == 0, "the function that compare returns must give one number")
    is_repeated = first == second or (math.isnan(first) and math.isnan(second))
    require(is_repeated, "compare must draw only from the rng that is passed in")


def pickles(fixture: MetricFixture) -> None:
    """Check that the metric can be sent to a worker process."""
    copy_by_pickle(fixture.metric, "the metric")


CHECKS = measures_have_their_shape, measuring_changes_nothing, comparing_is_deterministic, pickles
