"""Turning on the spot, for levels whose notes come from all round, such as Beat Saber's 360-degree mode.

Motion is first generated as if everything came from straight ahead. The pose of each part (the head, left hand and
right hand) is then rotated about the vertical axis by a yaw that changes at a limited rate. Yaws are in degrees to the
right.

Goals are what the game asks for, and each has a yaw: strikes (notes to hit), hazards (obstacles to avoid) and facings
(directions to face by a given time).
"""

import math
from typing import NamedTuple

import numpy as np
from attrs import define, field

from ghostplay import Floats, Goals, Part, Table
from ghostplay_planner.kernels.records import FRAME_S, HEAD, LEFT, RIGHT
from ghostplay_planner.person import Person

_DEG_PER_M = 130.0  # the body turns this far in the time that it takes to move the head a metre
_MAX_ARM_OFFSET_DEG = 40.0  # from where the body faces
_PART_SPEED_RATIO = 2.5  # a part turns this many times as fast as the body
_HALF_FIELD_OF_VIEW_DEG = 55.0
_SEARCH_S = 0.3  # the extra time to notice a facing that is outside the field of view
_TURN_LEAD_S = 0.25  # the body starts to turn this much earlier than is strictly needed
_HOLD_S = 0.08  # a hand keeps to a strike's yaw for this long before and after it

# A row of yaws has one column for each Part, and then these two.
_BODY = 3
_BODY_GOAL = 4


class _Facing(NamedTuple):
    """A direction to face, with the times at which the player notices it and must have turned to it."""

    noticed_s: float
    due_s: float
    yaw_deg: float


@define
class YawController:
    """Plans one player's turning during a level. `person` gives their head speed and reaction time."""

    person: Person
    _yaws_deg: Floats = field(factory=lambda: np.zeros(5), init=False)  # the row of the last frame played
    _noticed_s: dict[int, float] = field(factory=dict, init=False)  # by the facing's id

    def plan(self, goals: Goals, times_s: Floats) -> Floats:
        """Plan the yaws for the coming frames.

        The body turns to the first facing that has been noticed, is due soon, and has not passed. Each hand turns to
        the yaw of its own notes, within _MAX_ARM_OFFSET_DEG of the body. The head's position turns to the yaw of the
        obstacles that it dodges. A part with no goals follows the body.

        Args:
            goals: The goals in view.
            times_s: (frames + 1,), starting with the last frame played.

        Returns:
            (frames, 5): the yaws of the head's position, each hand and the body, and the yaw that the body turns to.
        """
        max_step_deg = _DEG_PER_M * self.person.head_m_s * FRAME_S
        facings = [self._notice_facing(*row) for row in goals.facings.tolist()]
        goals_by_frame = _part_goals_deg(goals, times_s[1:]).tolist()
        *parts_deg, body_deg, body_goal_deg = self._yaws_deg.tolist()
        rows = []
        for time_s, part_goals_deg in zip(times_s[1:].tolist(), goals_by_frame, strict=True):
            for facing in facings:
                turn_s = FRAME_S * abs(facing.yaw_deg - body_deg) / max_step_deg
                start_s = max(facing.noticed_s, facing.due_s - _TURN_LEAD_S - turn_s)
                if time_s >= start_s and facing.due_s > time_s - _HOLD_S:
                    body_goal_deg = facing.yaw_deg
                    break
            body_deg += _clamp_magnitude(body_goal_deg - body_deg, max_step_deg)
            for part, goal_deg in enumerate(part_goals_deg):
                max_offset_deg = math.inf if part == Part.HEAD else _MAX_ARM_OFFSET_DEG
                offset_deg = 0.0 if math.isnan(goal_deg) else _clamp_magnitude(goal_deg - body_deg, max_offset_deg)
                error_deg = body_deg + offset_deg - parts_deg[part]
                parts_deg[part] += _clamp_magnitude(error_deg, _PART_SPEED_RATIO * max_step_deg)
            rows.append((*parts_deg, body_deg, body_goal_deg))
        return np.array(rows)

    def advance_to(self, yaws_deg: Floats) -> None:
        """Set the current yaws to a row that `plan` returned: that of the last frame that was played."""
        self._yaws_deg = yaws_deg

    def _notice_facing(self, id: int, due_s: float, seen_s: float, yaw_deg: float) -> _Facing:
        """Return a facing with the time at which the player notices it.

        That is half a reaction time after it appears at `seen_s`, and later if it is outside the field of view. The
        time is computed once for each `id`, and then remembered.
        """
        is_out_of_view = abs(yaw_deg - float(self._yaws_deg[_BODY_GOAL])) > _HALF_FIELD_OF_VIEW_DEG
        noticed_s = self._noticed_s.setdefault(id, seen_s + self.person.reaction_s / 2 + is_out_of_view * _SEARCH_S)
        return _Facing(noticed_s, due_s, yaw_deg)


def apply_yaws(poses: Floats, yaws_deg: Floats) -> Floats:
    """Rotate poses about the vertical axis by the rows that `YawController.plan` returned.

    `poses` is (..., frames, 3, 7): a position and a quaternion for the head and each hand. A hand's position and
    orientation turn by the same yaw. The head's position turns by the head's yaw, so that it dodges at right angles to
    the obstacles' flight, but its orientation turns by the body's.
    """
    px, py, pz, x, y, z, w = np.moveaxis(poses, -1, 0)
    position_yaws = np.radians(yaws_deg[:, :_BODY])
    sine = np.sin(position_yaws)
    cosine = np.cos(position_yaws)
    position = px * cosine + pz * sine, py, pz * cosine - px * sine
    half_yaws = np.radians(yaws_deg[:, [_BODY, Part.LEFT, Part.RIGHT]]) / 2
    s = np.sin(half_yaws)
    c = np.cos(half_yaws)
    quaternion = c * x + s * z, c * y + s * w, c * z - s * x, c * w - s * y
    return np.stack([*position, *quaternion], axis=-1)


def _part_goals_deg(goals: Goals, times_s: Floats) -> Floats:
    """Return (times, parts): the yaws of the head's hazards and of each hand's strikes. NaN where a part has none."""
    hazards = goals.hazards[goals.hazards["parts"] & HEAD > 0]
    columns = [_interpolate_yaws(hazards["time_s"], hazards["until_s"], hazards["yaw_deg"], times_s)]
    for hand_bit in LEFT, RIGHT:
        strikes = goals.strikes[goals.strikes["parts"] & hand_bit > 0]
        due_s = strikes["time_s"]
        columns.append(_interpolate_yaws(due_s - _HOLD_S, due_s + _HOLD_S, strikes["yaw_deg"], times_s))
    return np.column_stack(columns)


def _interpolate_yaws(starts_s: Floats, ends_s: Floats, yaws_deg: Table, times_s: Floats) -> Floats:
    """Return the yaw at each time: constant while a goal lasts, linear between goals, and NaN if there are none."""
    if not len(yaws_deg):
        return np.full(len(times_s), np.nan)
    ends_s = np.minimum(ends_s, np.r_[starts_s[1:], np.inf])
    return np.interp(times_s, np.column_stack([starts_s, ends_s]).ravel(), yaws_deg.repeat(2))


def _clamp_magnitude(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
