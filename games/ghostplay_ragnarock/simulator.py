"""Ragnarock in the Simulator role."""

import numpy as np
from attrs import frozen

from ghostplay import Floats, Level, Motion, Outcomes, Plans, Player, Result, Simulator, Table
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.touches import touches
from ghostplay_ragnarock.voyage import Voyage

_LAST_SHIELD_S = 1.0


@frozen
class Rules(Simulator[Voyage]):
    """The one reward term, `score`, is the share of their points that the runes in reach earn."""

    def start(self, level: Level, player: Player) -> Voyage:
        chart = Chart.expect(level)
        return Voyage(level=chart, player=player, pads=chart.ship.pads(player))

    def evaluate(self, state: Voyage, plans: Plans) -> Outcomes:
        points = [dict[int, float]() for _ in range(len(plans))]
        for plan, time_s, pad in _touches(state, plans.times_s, plans.poses).tolist():
            if (rune := state.rune_at(time_s, pad, points[plan])) is not None:
                points[plan][rune] = state.worth(rune, time_s)
        in_reach = state.level.between(-np.inf, float(plans.times_s[-1]) + state.level.ship.early_s).stop - state.passed
        return Outcomes({"score": np.array([sum(own.values()) for own in points]) / max(in_reach, 1)})

    def advance(self, state: Voyage, motion: Motion) -> None:
        if not len(motion):
            return
        for _, time_s, pad in _touches(state, motion.times_s, motion.poses[None]).tolist():
            state.touch(time_s, pad)
        state.last, state.time_s = motion[-1:], float(motion.times_s[-1])
        state.wait(state.time_s)
        state.done = state.time_s > state.level.last_s + _LAST_SHIELD_S

    def result(self, state: Voyage) -> Result:
        return state.record()


def _touches(state: Voyage, times_s: Floats, poses: Floats) -> Table:
    if (last := state.last) is not None:
        times_s = np.concatenate([last.times_s, times_s])
        poses = np.concatenate([last.poses[None].repeat(len(poses), axis=0), poses], axis=1)
    return touches(state.pads, state.level.ship.hammer_m, times_s, poses)
