"""The moves of a tool that both hands hold, as the grip for each coming frame.

A grip is five numbers: the leading hand's place, and the x and y of an aim, as in `kernels.stroke`.
"""

import math

import numpy as np
from attrs import frozen

from ghostplay import Floats, Player
from ghostplay_planner.kernels.stroke import ARM_SHARE
from ghostplay_planner.kernels.tables import FRAME_S
from ghostplay_planner.person import Person

# As shares of the height
_GUARD, _PIVOT, _ARM = np.array([0.02, 0.64, 0.16]), np.array([0, 0.76, 0.07]), 0.285
_GUARD_PITCH = math.radians(55)
_WIND_UP, _WIND_UP_BELOW, _FOLLOW = map(math.radians, (100, 75, 45))  # from below, the floor is in the way
_BLOCKING_SHARE, _BLOCKING_TILT = 0.4, 0.2  # of the tool, from the hand to where it blocks; and towards the front
_HEFT_DEG_S = 250.0  # both arms turn at the geometric mean of this and one wrist's rate
_PEAK_OVER_MEAN, _HAND_SHARE, _SHORTEST_S = 1.5, 0.4, 0.08


@frozen(eq=False)
class Swing:
    grips: Floats  # (frames, 5), from the wound-up grip on
    frames_to_target: int


@frozen
class Moves:
    """What one person can do."""

    person: Person
    player: Player
    tool_m: float

    @property
    def guard(self) -> Floats:
        x, y, z = _GUARD * self.player.height_m
        return np.array([-x if self.player.left_handed else x, y, z, 0, _GUARD_PITCH])

    def shift(self, start: Floats, end: Floats, slowness: float = 1.0) -> Floats:
        """(frames, 5): from rest to rest."""
        way = end - start
        hand_s = math.hypot(*way[:3]) / (_HAND_SHARE * self.person.hand_m_s)
        seconds = max(_PEAK_OVER_MEAN * max(hand_s, math.hypot(*way[3:]) / self._turn_rate), _SHORTEST_S)
        return np.asarray(start + _eased(slowness * seconds)[:, None] * way)

    def swing(self, target: Floats, heading: float, slowness: float) -> Swing:
        """The arms and the tool turn about the chest, in a plane through the target."""
        pivot, wind = _PIVOT * self.player.height_m, np.interp(math.sin(heading), [0, 1], [_WIND_UP, _WIND_UP_BELOW])
        forward, onward = _unit(target - pivot), np.array([math.cos(heading), math.sin(heading), 0])
        onward = _unit(onward - onward.dot(forward) * forward)
        angles = (wind + _FOLLOW) * _eased(slowness * _PEAK_OVER_MEAN * (wind + _FOLLOW) / self._turn_rate)[
            :, None
        ] - wind
        arms, tools = (forward * np.cos(own) + onward * np.sin(own) for own in (ARM_SHARE * angles, angles))
        grips = np.hstack([pivot + _ARM * self.player.height_m * arms, _aims_of(tools)])
        return Swing(grips, int(angles[:, 0].searchsorted(0)))

    def block(self, place: Floats, across: Floats, grip: Floats) -> Floats:
        """The grip that lays the tool across a place, whichever way round is nearer to this one."""
        tools = np.array([_unit(sign * across + (0, 0, _BLOCKING_TILT)) for sign in (1, -1)])
        grips = np.hstack([place - _BLOCKING_SHARE * self.tool_m * tools, _aims_of(tools)])
        return np.asarray(grips[np.square(grips - grip).sum(axis=1).argmin()])

    @property
    def _turn_rate(self) -> float:
        return math.radians(math.sqrt(self.person.turn_deg_s * _HEFT_DEG_S))


def _eased(seconds: float) -> Floats:
    """From just over 0 to 1, frame by frame."""
    u = (np.arange(1, math.ceil(seconds / FRAME_S) + 1) * (FRAME_S / seconds)).clip(max=1)
    return np.asarray(u * u * (3 - 2 * u))


def _unit(vector: Floats) -> Floats:
    return vector / max(math.hypot(*vector), 1e-9)


def _aims_of(tools: Floats) -> Floats:
    return np.asarray(tools[:, :2] * (np.arccos(tools[:, 2].clip(-1, 1)) / np.hypot(*tools.T[:2]).clip(1e-9))[:, None])
