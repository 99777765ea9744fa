"""The simulator that scores a player's motion by Ragnarock's rules.

Runes are the game's notes. Hitting them builds up a charge. A pad is a drum, or one of the two shields that the player
hits for a speed boost. A `Chart` is one level, and its `ship` holds the game's settings. A plan is a candidate motion
of the head and hands for the next second or so.
"""

import numpy as np
from attrs import frozen

from ghostplay import Floats, Level, Motion, Outcomes, Plans, Player, Result, Simulator, Table
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.collision import detect_hits
from ghostplay_ragnarock.scoring import build_result
from ghostplay_ragnarock.state import RagnarockState

_LAST_SHIELD_S = 1.0  # the simulation goes on this long after the last rune, for a final boost


@frozen
class Rules(Simulator[RagnarockState]):
    """Scores hammer hits on the drums and shields.

    A plan's only reward, `score`, is the points that it earns divided by the number of runes that it could hit.
    """

    def start(self, level: Level, player: Player) -> RagnarockState:
        """Return the initial state, with no charge, and with the pads placed for this player's height."""
        chart = Chart.expect(level)
        return RagnarockState(level=chart, player=player, pads=chart.ship.pads(player))

    def evaluate(self, state: RagnarockState, plans: Plans) -> Outcomes:
        """Score each plan's hits on runes. Shields are ignored."""
        points_by_plan: list[dict[int, float]] = [{} for _ in range(len(plans))]
        for plan, time_s, pad in _detect_new_hits(state, plans.times_s, plans.poses).tolist():
            rune = state.match_rune(time_s, pad, exclude=points_by_plan[plan])
            if rune is not None:
                points_by_plan[plan][rune] = state.points_for(rune, time_s)
        totals = np.array([sum(points.values()) for points in points_by_plan])
        horizon_s = float(plans.times_s[-1]) + state.level.ship.early_s
        hittable_count = state.level.runes_between(-np.inf, horizon_s).stop - state.expired_count
        return Outcomes({"score": totals / max(hittable_count, 1)})

    def advance(self, state: RagnarockState, motion: Motion) -> None:
        """Apply the motion's hits in order of time."""
        if not len(motion):
            return
        for _, time_s, pad in _detect_new_hits(state, motion.times_s, motion.poses[None]).tolist():
            state.apply_hit(time_s, pad)
        state.last_frame = motion[-1:]
        state.time_s = float(motion.times_s[-1])
        state.expire_runes(state.time_s)
        state.done = state.time_s > state.level.last_s + _LAST_SHIELD_S

    def result(self, state: RagnarockState) -> Result:
        """Return the result so far, whose score is the distance that the ship sails."""
        return build_result(state)


def _detect_new_hits(state: RagnarockState, times_s: Floats, poses: Floats) -> Table:
    """Return a (plan, time, pad) record for each hit in `poses`, (plans, frames, 3, 7).

    The last frame that was played is put first, so that a hit between it and the first new frame is found.
    """
    last_frame = state.last_frame
    if last_frame is not None:
        times_s = np.concatenate([last_frame.times_s, times_s])
        poses = np.concatenate([last_frame.poses[None].repeat(len(poses), axis=0), poses], axis=1)
    return detect_hits(state.pads, state.level.ship.hammer_m, times_s, poses)
