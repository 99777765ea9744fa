"""Listing the spots of a level, which are the places where it needs a hand, and measuring how far away they are.

Spots come from a game's goals, its game-independent description of what the player must do. A touch is a point for a
bare hand, a path is a line for one to follow, and a pose has a point for the head and each hand. A strike is a point to
swing a tool through, such as a hammer. A target is anything that earns points.
"""

import numpy as np

from ghostplay._play.strikes import observe_level
from ghostplay._roles.agent import Agent
from ghostplay._roles.overview import overview_of
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion, Part
from ghostplay._types.observation import Goals
from ghostplay._util.arrays import Floats, Table

SPOT = np.dtype(
    [
        ("time_s", "f8"),  # when a hand must be there
        ("judged_s", "f8"),  # the time of the target that this earns
        ("position", "f8", 3),
        ("parts", "i8"),  # a bit mask of the hands that may go there
        ("together", "?"),  # all of those hands must
        ("tool_length_m", "f8"),
        ("has_head", "?"),  # the level also says where the head must be
        ("head", "f8", 3),
        ("is_optional", "?"),
    ]
)

_HANDS = np.array([Part.LEFT, Part.RIGHT])
_SHOULDER_OFFSETS = np.array([(-0.11, -0.13, 0), (0.11, -0.13, 0)])  # from the eyes, as fractions of the height


def collect_spots(level: Level, agent: Agent) -> Table:
    """Return a level's spots for one simulated player, as rows of SPOT.

    A level that reacts to the player has none, as its goals differ from run to run.
    """
    if level.is_reactive:
        return np.zeros(0, SPOT)
    if overview := overview_of(agent.game, level, agent.player):
        return _spots_of(overview.goals)
    observations = observe_level(level, agent.player, agent.game, agent.simulator)
    spots = np.concatenate([_spots_of(observation.goals) for observation in observations])
    # A goal is in several observations. Comparing the rows' bytes is much faster than comparing their fields.
    _, first_rows = np.unique(spots.view(f"V{SPOT.itemsize}"), return_index=True)
    return np.asarray(spots[first_rows])


def distances_m(spots: Table, motion: Motion, height_m: float) -> Floats:
    """Return each spot's distance from the shoulder that must reach it, or NaN if the motion does not last until then.

    That is the nearer shoulder if either hand will do, and the farther if both are needed. The shoulders follow the
    motion's head, except in a pose. A pose is measured from its own head, so that being late for it does not count.
    """
    heads = np.where(spots["has_head"][:, None], spots["head"], motion.places_at(spots["time_s"])[:, Part.HEAD])
    shoulders = heads[:, None] + height_m * _SHOULDER_OFFSETS  # (spots, 2, 3)
    by_hand_m = np.linalg.norm(spots["position"][:, None] - shoulders, axis=-1)
    is_allowed = spots["parts"][:, None] >> _HANDS & 1 > 0
    nearest_m = np.where(is_allowed, by_hand_m, np.inf).min(axis=1)
    farthest_m = np.where(is_allowed, by_hand_m, 0).max(axis=1)
    return np.asarray(np.where(spots["together"], farthest_m, nearest_m))


def _spots_of(goals: Goals) -> Table:
    """Return the spots of some goals.

    A strike counts only if it stands still in front of the player. A tool can meet a moving one anywhere on its way.
    """
    is_fixed = ~goals.strikes["velocity"].any(axis=1) & (goals.strikes["yaw_deg"] == 0)
    strikes = _copy_fields(goals.strikes[is_fixed], "parts", "position")
    strikes["tool_length_m"] = goals.tool_length_m
    tables = [strikes]
    if len(goals.touches):
        tables.append(_copy_fields(goals.touches, "parts", "position", "together", "is_optional"))
    if len(goals.paths):
        tables.append(_path_spots(goals.paths))
    if len(goals.poses):
        tables += [_pose_spots(goals.poses, hand) for hand in (Part.LEFT, Part.RIGHT)]
    return np.concatenate(tables) if len(tables) > 1 else strikes


def _copy_fields(goals: Table, *names: str) -> Table:
    """Return a spot for each goal, with the goal's time and the named fields."""
    spots = np.zeros(len(goals), SPOT)
    spots["time_s"] = goals["time_s"]
    spots["judged_s"] = goals["time_s"]
    for name in names:
        spots[name] = goals[name]
    return spots


def _path_spots(paths: Table) -> Table:
    """Return a spot at the end of each path. Paths that continue each other are one target, due when the last ends."""
    spots = _copy_fields(paths, "parts", "together")
    spots["time_s"] = paths["until_s"]
    spots["position"] = paths["end"]
    last_end_s: dict[tuple[int, float], float] = {}  # by the hands and the start time of a later path
    for index, (parts, start_s, end_s) in reversed(list(enumerate(paths[["parts", "time_s", "until_s"]].tolist()))):
        last_end_s[parts, start_s] = last_end_s.get((parts, end_s), end_s)
        spots["judged_s"][index] = last_end_s[parts, start_s]
    return spots


def _pose_spots(poses: Table, hand: Part) -> Table:
    """Return a spot for each pose in which this hand counts."""
    poses = poses[poses["parts"] & 1 << hand > 0]
    spots = _copy_fields(poses)
    spots["parts"] = 1 << hand
    spots["position"] = poses["positions"][:, hand]
    spots["has_head"] = poses["parts"] & 1 << Part.HEAD > 0
    spots["head"] = poses["positions"][:, Part.HEAD]
    return spots
