"""Ragnarock as a Simulator."""

import numpy as np
from attrs import frozen

from ghostplay import Floats, Level, Motion, Outcomes, Plans, Player, Result, Simulator, Table
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.collision import detect_hits
from ghostplay_ragnarock.scoring import build_result
from ghostplay_ragnarock.state import RagnarockState

_LAST_SHIELD_S = 1.0  # play goes on this long after the last rune, for a final boost


@frozen
class Rules(Simulator[RagnarockState]):
    """Scores hammer hits on the drums and shields.

    The only reward term, `score`, is the fraction that a plan earns of the points of the runes that it could hit.
    """

    def start(self, level: Level, player: Player) -> RagnarockState:
        """Start with no charge, and the pads placed for this player."""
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
        """Score the play by the distance that the ship sails."""
        return build_result(state)


def _detect_new_hits(state: RagnarockState, times_s: Floats, poses: Floats) -> Table:
    """Detect the hits in poses, (plans, frames, 3, 7), including any since the last frame that was played."""
    last_frame = state.last_frame
    if last_frame is not None:
        times_s = np.concatenate([last_frame.times_s, times_s])
        poses = np.concatenate([last_frame.poses[None].repeat(len(poses), axis=0), poses], axis=1)
    return detect_hits(state.pads, state.level.ship.hammer_m, times_s, poses)
