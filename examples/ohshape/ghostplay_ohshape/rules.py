"""The rules of OhShape: points for poses, punches and coins, and collisions with walls."""

import numpy as np
from attrs import frozen

import ghostplay as gp
from ghostplay_ohshape.dance import Dance, build_goals

SAMPLE_COUNT = 17  # in the timing window around each target
DODGE_STEP_S = 0.02


@frozen(kw_only=True)
class Rules(gp.ChartedRules):
    """Judges a motion. A missed pose or punch, or touching a wall, costs life and the combo. All values are assumed."""

    top_multiplier: int = gp.within(4, 1, 1000)
    window_s: float = gp.within(0.08, 0, 0.5)  # a target is judged at its best moment, this close to its time
    for_precision: float = gp.within(20.0, 0, 100)  # of a pose's or a punch's 100 points, those lost at the tolerance
    coin_points: float = gp.within(10.0, 1, 100)

    def judge(
        self, level: gp.Level, player: gp.Player, motion: gp.Motion, start_s: float, end_s: float
    ) -> tuple[gp.Table, list[gp.Incident]]:
        """Judge the poses, punches, coins and dodges in a span of time. A missed coin costs only its points."""
        goals = build_goals(Dance.expect(level), player)
        poses = goals.poses[(start_s < goals.poses["time_s"]) & (goals.poses["time_s"] <= end_s)]
        touches = goals.touches[(start_s < goals.touches["time_s"]) & (goals.touches["time_s"] <= end_s)]
        walls = goals.hazards[(start_s < goals.hazards["until_s"]) & (goals.hazards["time_s"] <= end_s)]

        offsets_s = np.linspace(-self.window_s, self.window_s, SAMPLE_COUNT)
        errors_m = np.concatenate(
            [_pose_errors_m(poses, motion, offsets_s), _touch_errors_m(touches, motion, offsets_s)]
        )
        min_errors_m = np.nan_to_num(np.fmin.reduce(errors_m, axis=1), nan=np.inf, posinf=np.inf)
        relative_errors = min_errors_m / np.r_[poses["radius_m"], touches["radius_m"]]
        is_hit = relative_errors <= 1
        is_coin = np.r_[np.zeros(len(poses), bool), touches["is_optional"]]
        penalties = np.where(is_coin, 0, (self.for_precision * relative_errors.clip(0, 1)).round())

        targets = np.zeros(len(is_hit), gp.TARGET)
        targets["time_s"] = np.r_[poses["time_s"], touches["time_s"]]
        targets["judged_s"] = targets["time_s"]
        targets["max_points"] = np.where(is_coin, self.coin_points, 100)
        targets["points"] = is_hit * (targets["max_points"] - penalties)
        targets["judgement"] = np.where(is_hit | is_coin, gp.Judgement.GOOD, gp.Judgement.MISS)
        wall_hits = [_find_wall_hit(wall, motion, start_s, end_s) for wall in walls]
        return targets[np.r_[poses["id"], touches["id"]].argsort()], [hit for hit in wall_hits if hit]


def _pose_errors_m(poses: gp.Table, motion: gp.Motion, offsets_s: gp.Floats) -> gp.Floats:
    """Return (poses, offsets): how far the worst of the head and hands is from each pose, seen from the front."""
    positions = motion.places_at(poses["time_s"][:, None] + offsets_s)  # (poses, offsets, parts, 3)
    return np.asarray(np.linalg.norm((positions - poses["positions"][:, None])[..., :2], axis=-1).max(axis=-1))


def _touch_errors_m(touches: gp.Table, motion: gp.Motion, offsets_s: gp.Floats) -> gp.Floats:
    """Return (touches, offsets): the distance to each punch or coin, or infinity for a wrong hand or slow punch."""
    hands = motion.places_at(touches["time_s"][:, None] + offsets_s)[:, :, gp.Part.LEFT :]  # (touches, offsets, 2, 3)
    distances_m = np.linalg.norm((hands - touches["position"][:, None, None])[..., :2], axis=-1)
    forward_m_s = np.gradient(hands[..., 2], axis=1) / max(offsets_s[1] - offsets_s[0], 1e-6)
    is_fast_enough = (forward_m_s >= touches["punch_m_s"][:, 2, None, None]) | touches["is_optional"][:, None, None]
    is_allowed_hand = touches["parts"][:, None, None] >> np.array([gp.Part.LEFT, gp.Part.RIGHT]) & 1 > 0
    distances_m = np.where(is_fast_enough & is_allowed_hand, distances_m, np.inf)
    return np.asarray(np.where(touches["together"][:, None], distances_m.max(axis=-1), distances_m.min(axis=-1)))


def _find_wall_hit(wall: gp.Row, motion: gp.Motion, start_s: float, end_s: float) -> gp.Incident | None:
    """Return the time for which the head is inside a dodge's wall, if it ever is. The hands do not count."""
    times_s = np.arange(max(wall["time_s"], start_s), min(wall["until_s"], end_s) + 1e-6, DODGE_STEP_S)
    x, y, _ = (motion.places_at(times_s)[:, gp.Part.HEAD] - wall["position"]).T
    span_x, span_y, _ = wall["span_m"]
    inside_s = times_s[np.abs(x * span_y - y * span_x) < wall["radius_m"] * np.hypot(span_x, span_y)]
    return gp.Incident("wall", float(inside_s[0]), float(inside_s[-1])) if len(inside_s) else None
