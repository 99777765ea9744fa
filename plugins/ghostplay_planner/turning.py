"""Turning on the spot. The planner moves as if all came from ahead, and then each part is turned to where it does."""

import math

import numpy as np
from attrs import define, field

from ghostplay import Floats, Goals, Part, Table
from ghostplay_planner.kernels.tables import FRAME_S
from ghostplay_planner.person import Person

_DEG_PER_M = 130.0  # a body turns this many degrees in the time that it takes to move the head a metre
_TWIST_DEG, _ARM_SHARE = 40.0, 2.5  # an arm goes this far beyond where the body faces, and so many times as fast
_IN_VIEW_DEG, _SEARCH_S = 55.0, 0.3  # what is farther to one side than the first must be looked for
_STARTS_S = 0.25  # the body starts to turn this long before it would have to
_STEADY_S = 0.08  # a hand keeps to a strike's lane for this long before it and after


@define
class Turning:
    """One run's turns. Angles are in degrees to the right."""

    person: Person
    yaws: Floats = field(factory=lambda: np.zeros(4))  # of the head's place, the two hands, and the body
    _lane: float = 0.0  # that the body is turning to
    _aware_s: dict[int, float] = field(factory=dict)  # by facing

    def planned(self, goals: Goals, times_s: Floats) -> Floats:
        """(frames, 5): `yaws` and the lane after each frame. `times_s` starts with the last frame's."""
        top = _DEG_PER_M * self.person.head_m_s * FRAME_S
        facings = [(self._noticed_s(*row), row[1], row[3]) for row in goals.facings.tolist()]
        walls = goals.hazards[goals.hazards["parts"] & 1 << Part.HEAD > 0]
        wanted = [_lanes(walls["time_s"], walls["until_s"], walls["yaw_deg"], times_s)]
        for hand in Part.LEFT, Part.RIGHT:
            own = goals.strikes[goals.strikes["parts"] & 1 << hand > 0]
            wanted.append(_lanes(own["time_s"] - _STEADY_S, own["time_s"] + _STEADY_S, own["yaw_deg"], times_s))
        (*yaws, body), lane, rows = self.yaws.tolist(), self._lane, []
        for time_s, *lanes in zip(times_s[1:].tolist(), *(one[1:].tolist() for one in wanted), strict=True):
            for aware_s, due_s, yaw in facings:
                if (
                    time_s >= max(aware_s, due_s - _STARTS_S - FRAME_S * abs(yaw - body) / top)
                    and due_s > time_s - _STEADY_S
                ):
                    lane = yaw
                    break
            body += _within(lane - body, top)
            for part, own_lane in enumerate(lanes):
                aside = 0.0 if math.isnan(own_lane) else _within(own_lane - body, _TWIST_DEG if part else math.inf)
                yaws[part] += _within(body + aside - yaws[part], _ARM_SHARE * top)
            rows.append((*yaws, body, lane))
        return np.array(rows)

    def keep(self, row: Floats) -> None:
        """Go on from one of the rows that `planned` gave."""
        self.yaws, self._lane = row[:4], float(row[4])

    def _noticed_s(self, id: int, time_s: float, seen_s: float, yaw: float) -> float:
        is_aside = abs(yaw - self._lane) > _IN_VIEW_DEG
        return self._aware_s.setdefault(id, seen_s + self.person.reaction_s / 2 + is_aside * _SEARCH_S)


def turned(poses: Floats, rows: Floats) -> Floats:
    """Poses, (..., frames, 3, 7), turned about the origin by the rows that `Turning.planned` gave."""
    places, rotations = np.radians(rows[:, :3]), np.radians(rows[:, [3, 1, 2]]) / 2
    px, py, pz, x, y, z, w = np.moveaxis(poses, -1, 0)
    sine, cosine, s, c = np.sin(places), np.cos(places), np.sin(rotations), np.cos(rotations)
    place = px * cosine + pz * sine, py, pz * cosine - px * sine
    return np.stack([*place, c * x + s * z, c * y + s * w, c * z - s * x, c * w - s * y], axis=-1)


def _lanes(starts_s: Floats, ends_s: Floats, yaws: Table, times_s: Floats) -> Floats:
    """The lane at each time: a goal's own while it lasts, and on the way to the next between. NaN with no goal."""
    if not len(yaws):
        return np.full(len(times_s), np.nan)
    ends_s = np.minimum(ends_s, np.r_[starts_s[1:], np.inf])
    return np.interp(times_s, np.column_stack([starts_s, ends_s]).ravel(), yaws.repeat(2))


def _within(value: float, most: float) -> float:
    return min(max(value, -most), most)
