"""OhShape in the Simulator role."""

import numpy as np
from attrs import frozen

import ghostplay as gp
from ghostplay_ohshape.dance import Dance, goals_of

DODGE_STEP_S = 0.02


@frozen(kw_only=True)
class Rules(gp.ChartedRules):
    """All of the numbers are assumed. A lost pose or punch, or a touch of a wall, costs life and the combo."""

    top_multiplier: int = gp.within(4, 1, 1000)
    window_s: float = gp.within(0.08, 0, 0.5)  # a target is judged at its best moment, this near its time
    for_precision: float = gp.within(20.0, 0, 100)  # of the 100 points of a pose or a punch, which fall to its edge
    coin_points: float = gp.within(10.0, 1, 100)

    def judge(
        self, level: gp.Level, player: gp.Player, motion: gp.Motion, start_s: float, end_s: float
    ) -> tuple[gp.Table, list[gp.Incident]]:
        goals, moments_s = goals_of(Dance.expect(level), player), np.linspace(-self.window_s, self.window_s, 17)
        poses, touches = (
            one[(start_s < one["time_s"]) & (one["time_s"] <= end_s)] for one in (goals.poses, goals.touches)
        )

        places = motion.places_at(poses["time_s"][:, None] + moments_s)  # (poses, moments, parts, 3)
        poses_off = np.linalg.norm((places - poses["positions"][:, None])[..., :2], axis=-1).max(axis=-1)

        hands = motion.places_at(touches["time_s"][:, None] + moments_s)[:, :, gp.Part.LEFT :]
        off = np.linalg.norm((hands - touches["position"][:, None, None])[..., :2], axis=-1)  # (touches, moments, 2)
        forward_m_s = np.gradient(hands[..., 2], axis=1) / max(moments_s[1] - moments_s[0], 1e-6)
        counts = (forward_m_s >= touches["punch_m_s"][:, 2, None, None]) | touches["is_optional"][:, None, None]
        off = np.where(
            counts & (touches["parts"][:, None, None] >> np.array([gp.Part.LEFT, gp.Part.RIGHT]) & 1 > 0), off, np.inf
        )
        touches_off = np.where(touches["together"][:, None], off.max(axis=-1), off.min(axis=-1))

        best_m = np.fmin.reduce(np.concatenate([poses_off, touches_off]), axis=1)
        shares = np.nan_to_num(best_m, nan=np.inf, posinf=np.inf) / np.r_[poses["radius_m"], touches["radius_m"]]
        targets, is_coin = np.zeros(len(shares), gp.TARGET), np.r_[np.zeros(len(poses), bool), touches["is_optional"]]
        targets["time_s"] = targets["judged_s"] = np.r_[poses["time_s"], touches["time_s"]]
        targets["max_points"] = np.where(is_coin, self.coin_points, 100)
        targets["points"] = (shares <= 1) * (
            targets["max_points"] - ~is_coin * (self.for_precision * shares.clip(0, 1)).round()
        )
        targets["judgement"] = np.where((shares <= 1) | is_coin, gp.Judgement.GOOD, gp.Judgement.MISS)
        walls = goals.hazards[(start_s < goals.hazards["until_s"]) & (goals.hazards["time_s"] <= end_s)]
        touched = (_touch(wall, motion, start_s, end_s) for wall in walls)
        return targets[np.r_[poses["id"], touches["id"]].argsort()], [one for one in touched if one]


def _touch(wall: gp.Row, motion: gp.Motion, start_s: float, end_s: float) -> gp.Incident | None:
    """A dodge judges only the head."""
    times_s = np.arange(max(wall["time_s"], start_s), min(wall["until_s"], end_s) + 1e-6, DODGE_STEP_S)
    (x, y, _), (along_x, along_y, _) = (motion.places_at(times_s)[:, gp.Part.HEAD] - wall["position"]).T, wall["span_m"]
    inside_s = times_s[np.abs(x * along_y - y * along_x) < wall["radius_m"] * np.hypot(along_x, along_y)]
    return gp.Incident("wall", float(inside_s[0]), float(inside_s[-1])) if len(inside_s) else None
