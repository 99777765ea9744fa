"""Turning a game's goals into keyframes: where the head and each hand will go, and when, with a person's errors.

A goal is something that the game asks the player to do, and there are three kinds. A touch is a point to have a hand
at, a path is a straight line to move a hand along, and a pose is a set of positions to hold. A goal's `parts` is a bit
mask of the body parts (head, left hand, right hand) that may take it, and `seen_s` is when it comes into view.

Where either hand may take a goal, the choice is greedy. Errors grow with the speed of the movement, as in Fitts's law,
and are correlated in time. A "spread" in a setting's name is a standard deviation.
"""

import bisect
import math
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from attrs import define, field

from ghostplay import Floats, Goals, Part, Row, Table
from ghostplay_planner.kernels.body import SHOULDER_DOWN, SHOULDER_OUT
from ghostplay_planner.person import Person

# A Keyframe without its last field, for compiled code.
KEYFRAME = np.dtype([("time_s", "f8"), ("earliest_s", "f8"), ("position", "f8", 3), ("punch_m_s", "f8", 3)])

_get_time_s = attrgetter("time_s")
_HANDS = Part.LEFT, Part.RIGHT
_CHOICE_HORIZON_S = 1.2  # a goal's hand is chosen this long ahead, once the neighbouring goals are known
_ERROR_DOUBLING_M_S = 3.0  # a movement of this mean speed has twice the error of a very slow one
_ERROR_CORRELATION_S = 0.15
_LAPSE_ERROR_FACTOR = 3.0  # a lapse is an occasional, much larger error
_MIN_KEYFRAME_GAP_S = 0.04
_MAX_PATH_STEP_S = 0.15
_MIN_LEAN_GAP_S = 0.15  # the least time between a lean and the head's other keyframes
_SIDE_BY_SIDE_M = 0.04  # each hand's offset from a goal that both must touch
_OPTIONAL_SPEED_FRACTION = 0.3  # an optional touch is skipped if it needs more of the hand's top speed than this
_EASY_REACH = 0.42  # as a fraction of the height
_PUNCH_MARGIN = 1.4  # a punch is meant to be this many times as fast as the game requires


class Keyframe(NamedTuple):
    """A position for the head or a hand to reach at a time."""

    time_s: float
    earliest_s: float  # when the player has reacted to the goal, and can start towards it
    position: Floats  # with its error
    punch_m_s: Floats  # the velocity with which to punch through it; zero for none
    intended: Floats  # the position without its error


@define
class KeyframePlanner:
    """Builds and stores one player's keyframes during one attempt at a level.

    Attributes:
        person: The player's settings.
        upright_head: (3,): the head's position when the player stands still.
        height_m: The player's height.
        rng: The source of the errors.
    """

    person: Person
    upright_head: Floats
    height_m: float
    rng: np.random.Generator
    _keyframes: tuple[list[Keyframe], ...] = field(factory=lambda: ([], [], []), init=False)  # by Part, sorted by time
    _handled: set[tuple[str, int]] = field(factory=set, init=False)  # each goal's kind and id
    _last_errors: Floats = field(factory=lambda: np.zeros((3, 3)), init=False)  # by Part, in standard deviations

    def update(self, goals: Goals, now_s: float, get_demands: Callable[[Table], Table]) -> None:
        """Drop the keyframes that are long past, and add those for new goals.

        Args:
            goals: The goals in view.
            now_s: The current time.
            get_demands: Returns each touch's difficulty: its `risk` of being missed, and `aim`, a factor on the error.
        """
        for keyframes in self._keyframes:
            past_count = bisect.bisect(keyframes, now_s, key=_get_time_s)
            del keyframes[: max(past_count - 2, 0)]
        for pose in self._take_new("poses", goals.poses, lambda _: True):
            self._add_pose(pose)

        def is_choice_due(goal: Row) -> bool:
            return _has_choice(goal) and bool(goal["time_s"] < now_s + _CHOICE_HORIZON_S)

        # Goals that leave no choice go first, so that the others can be fitted between them.
        for is_ready in (lambda goal: not _has_choice(goal)), is_choice_due:
            touches = self._take_new("touches", goals.touches, is_ready)
            for touch, demand in zip(touches, get_demands(touches), strict=True):
                self._add_touch(touch, demand)
            for path in self._take_new("paths", goals.paths, is_ready):
                self._add_path(path)

    def to_table(self, part: Part) -> Table:
        """Return a part's keyframes as KEYFRAME records."""
        return np.array([keyframe[:-1] for keyframe in self._keyframes[part]], KEYFRAME)

    def _take_new(self, kind: str, goals: Table, is_ready: Callable[[Row], bool]) -> Table:
        """Return the goals that are ready and have not been handled yet, and mark them as handled."""
        ids = goals["id"].tolist()
        rows = [row for row, id in enumerate(ids) if (kind, id) not in self._handled and is_ready(goals[row])]
        self._handled.update((kind, ids[row]) for row in rows)
        return goals.take(rows)

    def _add_pose(self, pose: Row) -> None:
        """Add keyframes at a pose's start and end, for each part that it concerns."""
        for part in Part:
            if not pose["parts"] & 1 << part:
                continue
            keyframe = self._add_keyframe(part, pose["time_s"], pose["seen_s"], pose["positions"][part])
            if pose["until_s"] > keyframe.time_s:
                bisect.insort(self._keyframes[part], keyframe._replace(time_s=pose["until_s"]), key=_get_time_s)

    def _add_touch(self, touch: Row, demand: Row) -> None:
        """Add a keyframe for each hand that takes a touch, and lean the head if the touch is hard to reach.

        An optional touch is skipped if the hand would have to move too fast. `demand` is the touch's difficulty: `aim`
        scales the error, and `risk` is the chance that people miss it. Now and then the player has a lapse, a much
        larger error. Its probability is `person.slips`, plus `person.lapses` times the risk. If the game asks for a
        punch, the keyframe gets a velocity with some margin over the required one.
        """
        person = self.person
        hands = self._choose_hands(touch)
        max_optional_m_s = _OPTIONAL_SPEED_FRACTION * person.hand_m_s
        if touch["is_optional"] and self._needed_speed_m_s(hands[0], touch) > max_optional_m_s:
            return
        is_lapse = self.rng.random() < person.slips + person.lapses * demand["risk"]
        error_factor = demand["aim"] * (_LAPSE_ERROR_FACTOR if is_lapse else 1)
        punch_m_s = touch["punch_m_s"] * _PUNCH_MARGIN * math.exp(self.rng.normal(0, person.size_spread))
        for hand in hands:
            position = touch["position"] + _side_by_side_offset(hand, hands)
            self._add_keyframe(hand, touch["time_s"], touch["seen_s"], position, error_factor, punch_m_s)
            self._add_lean(hand, touch["time_s"], touch["seen_s"], touch["position"])

    def _add_path(self, path: Row) -> None:
        """Add evenly spaced keyframes along a path, except at times for which the hand already has a keyframe.

        The head leans towards the path's end if that is hard to reach.
        """
        duration_s = path["until_s"] - path["time_s"]
        fractions = np.linspace(0, 1, math.ceil(duration_s / _MAX_PATH_STEP_S) + 1).tolist()
        hands = self._choose_hands(path)
        for hand in hands:
            for fraction in fractions:
                time_s = path["time_s"] + fraction * duration_s
                nearby = self._last_keyframe_by(hand, time_s + _MIN_KEYFRAME_GAP_S)
                if nearby is None or nearby.time_s < time_s - _MIN_KEYFRAME_GAP_S:
                    position = path["position"] + fraction * (path["end"] - path["position"])
                    self._add_keyframe(hand, time_s, path["seen_s"], position + _side_by_side_offset(hand, hands))
            self._add_lean(hand, path["until_s"], path["seen_s"], path["end"])

    def _add_keyframe(
        self,
        part: Part,
        time_s: float,
        seen_s: float,
        intended: Floats,
        error_factor: float = 1.0,
        punch_m_s: Floats | None = None,
    ) -> Keyframe:
        """Sample the errors in reaching a position at a time, and insert and return the resulting keyframe.

        `intended` is the position without error. The position's error grows with the speed needed to get there from the
        part's previous keyframe, and is multiplied by `error_factor`. The time has an error too.
        """
        person = self.person
        previous = self._last_keyframe_by(part, time_s)
        gap_s = max(time_s - previous.time_s, 0.05) if previous else math.inf
        speed_m_s = math.dist(intended, previous.intended) / gap_s if previous else 0
        error_sd_m = error_factor * (person.aim_spread_m * (1 + speed_m_s / _ERROR_DOUBLING_M_S) / 2)
        # The position errors form an Ornstein-Uhlenbeck process.
        correlation = math.exp(-gap_s / _ERROR_CORRELATION_S)
        samples = self.rng.standard_normal(4)  # x, y, z and time
        innovation = math.sqrt(1 - correlation * correlation) * samples[:3]
        self._last_errors[part] = correlation * self._last_errors[part] + innovation
        keyframe = Keyframe(
            time_s=time_s + samples[3] * person.timing_spread_s,
            earliest_s=seen_s + person.reaction_s,
            position=intended + error_sd_m * self._last_errors[part],
            punch_m_s=np.zeros(3) if punch_m_s is None else punch_m_s,
            intended=intended,
        )
        bisect.insort(self._keyframes[part], keyframe, key=_get_time_s)
        return keyframe

    def _add_lean(self, hand: Part, time_s: float, seen_s: float, position: Floats) -> None:
        """Add a head keyframe that leans towards a position beyond a hand's easy reach.

        Nothing is added if the head already has a keyframe near that time.
        """
        shoulder = self.upright_head + self.height_m * np.array([_side_of(hand) * SHOULDER_OUT, -SHOULDER_DOWN, 0])
        fraction_beyond = 1 - _EASY_REACH * self.height_m / max(math.dist(position, shoulder), 1e-6)
        head_gaps_s = (abs(keyframe.time_s - time_s) for keyframe in self._keyframes[Part.HEAD])
        if fraction_beyond > 0 and not any(gap_s < _MIN_LEAN_GAP_S for gap_s in head_gaps_s):
            x, y, _ = fraction_beyond * (position - shoulder)
            head = self.upright_head + np.array([x, min(y, 0), 0])
            self._add_keyframe(Part.HEAD, time_s, seen_s, head, error_factor=0)

    def _choose_hands(self, goal: Row) -> list[Part]:
        """Return the hands that take a goal. If either hand may, return only the one that needs the lower speed."""
        hands = [hand for hand in _HANDS if goal["parts"] & 1 << hand]
        return [min(hands, key=lambda hand: self._needed_speed_m_s(hand, goal))] if _has_choice(goal) else hands

    def _needed_speed_m_s(self, hand: Part, goal: Row) -> float:
        """Return the speed that a hand needs to reach a goal from its previous keyframe, or to go on to its next.

        The higher of the two counts. As a penalty, 1 m/s is added for each metre by which the goal lies on the other
        hand's side of the body.
        """
        keyframes = self._keyframes[hand]
        index = bisect.bisect(keyframes, goal["time_s"], key=_get_time_s)
        speed_m_s = 0.0
        for neighbour in keyframes[max(index - 1, 0) : index + 1]:
            gap_s = max(abs(goal["time_s"] - neighbour.time_s), _MIN_KEYFRAME_GAP_S)
            speed_m_s = max(speed_m_s, math.dist(goal["position"], neighbour.intended) / gap_s)
        beyond_midline_m = max(-_side_of(hand) * goal["position"][0], 0)
        return float(speed_m_s + beyond_midline_m)

    def _last_keyframe_by(self, part: Part, time_s: float) -> Keyframe | None:
        """Return a part's last keyframe at or before a time."""
        index = bisect.bisect(self._keyframes[part], time_s, key=_get_time_s)
        return self._keyframes[part][index - 1] if index else None


def _side_of(hand: Part) -> int:
    return -1 if hand == Part.LEFT else 1


def _side_by_side_offset(hand: Part, hands: list[Part]) -> Floats:
    """Return a hand's offset from a goal that `hands` take together, which is zero if it is alone."""
    return np.array([_side_of(hand) * _SIDE_BY_SIDE_M * (len(hands) > 1), 0, 0])


def _has_choice(goal: Row) -> bool:
    """Return whether the player decides which hand takes a goal, or whether to take it at all."""
    # `together` means that both hands must take the goal at once.
    allows_either_hand = all(goal["parts"] & 1 << hand for hand in _HANDS) and not goal["together"]
    is_optional = "is_optional" in goal.dtype.names and goal["is_optional"]
    return bool(allows_either_hand or is_optional)
