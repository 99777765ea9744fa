"""From goals to keys: where each part means to be, and when, with a person's errors."""

import bisect
import math
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from attrs import define, field

from ghostplay import Floats, Goals, Part, Row, Table
from ghostplay_planner.person import Person

KEY = np.dtype([("time_s", "f8"), ("aware_s", "f8"), ("place", "f8", 3), ("punch_m_s", "f8", 3)])

_time_s = attrgetter("time_s")
_HANDS = Part.LEFT, Part.RIGHT
_CHOOSES_S = 1.2  # a hand is chosen this long ahead, when its own goals around that time are known
_BRISK_M_S = 3.0  # a move of this mean speed doubles the error of one at rest
_DRIFT_S, _LAPSE = 0.15, 3.0  # how long an error lingers; and how many times wider a lapse is
_PATH_STEP_S = 0.04, 0.15  # between the keys of a path
_SIDE_BY_SIDE_M = 0.04
_EASY_SHARE = 0.3  # of the hand's top speed, which is all that a bonus is worth
_ARM, _SHOULDER = 0.42, (0.11, -0.13)  # an easy reach, and the shoulder from the eyes, as shares of the height
_PUNCH = 1.4  # a punch is meant to be this many times as fast as it must


class Key(NamedTuple):
    time_s: float
    aware_s: float
    place: Floats  # with its error
    punch_m_s: Floats
    meant: Floats


@define
class Keys:
    """One run's keys, by Part and in order of time."""

    person: Person
    head: Floats  # at rest
    height_m: float
    rng: np.random.Generator
    by_part: tuple[list[Key], ...] = field(factory=lambda: ([], [], []))
    _read: set[tuple[str, int]] = field(factory=set)
    _errors: Floats = field(factory=lambda: np.zeros((3, 3)))  # each part's last, in standard deviations

    def read(self, goals: Goals, now_s: float, demand: Callable[[Table], Table]) -> None:
        """Add keys for the goals that have none yet, and drop those that are long past."""
        for keys in self.by_part:
            del keys[: max(bisect.bisect(keys, now_s, key=_time_s) - 2, 0)]
        for pose in self._new("poses", goals.poses):
            self._add_pose(pose)
        for is_chosen in False, True:
            for touch, learned in zip(
                new := self._new("touches", goals.touches, is_chosen, now_s), demand(new), strict=True
            ):
                self._add_touch(touch, learned)
            for path in self._new("paths", goals.paths, is_chosen, now_s):
                self._add_path(path)

    def table(self, part: Part) -> Table:
        return np.array([key[:-1] for key in self.by_part[part]], KEY)

    def _new(self, kind: str, goals: Table, is_chosen: bool | None = None, now_s: float = 0.0) -> Table:
        rows = [row for row, id in enumerate(goals["id"].tolist()) if (kind, id) not in self._read]
        if is_chosen is not None:
            rows = [row for row in rows if _is_choice(goals[row]) == is_chosen]
            rows = [row for row in rows if not is_chosen or goals["time_s"][row] < now_s + _CHOOSES_S]
        self._read.update((kind, int(goals["id"][row])) for row in rows)
        return goals.take(rows)

    def _add_pose(self, pose: Row) -> None:
        for part in (part for part in Part if pose["parts"] & 1 << part):
            key = self._add(part, pose["time_s"], pose["seen_s"], pose["positions"][part])
            if pose["until_s"] > key.time_s:
                bisect.insort(self.by_part[part], key._replace(time_s=pose["until_s"]), key=_time_s)

    def _add_touch(self, touch: Row, learned: Row) -> None:
        person, hands = self.person, self._hands_for(touch)
        if touch["is_optional"] and self._haste_m_s(hands[0], touch) > _EASY_SHARE * person.hand_m_s:
            return
        spread = learned["aim"]
        spread *= _LAPSE if self.rng.random() < person.slips + person.lapses * learned["risk"] else 1
        punch = touch["punch_m_s"] * _PUNCH * math.exp(self.rng.normal(0, person.size_spread))
        for hand in hands:
            self._add(hand, touch["time_s"], touch["seen_s"], touch["position"] + _beside(hand, hands), spread, punch)
            self._lean(hand, touch["time_s"], touch["seen_s"], touch["position"])

    def _add_path(self, path: Row) -> None:
        start_s, length_s, hands = path["time_s"], path["until_s"] - path["time_s"], self._hands_for(path)
        for hand in hands:
            for share in np.linspace(0, 1, math.ceil(length_s / _PATH_STEP_S[1]) + 1).tolist():
                time_s, place = start_s + share * length_s, path["position"] + share * (path["end"] - path["position"])
                if (
                    earlier := self._before(hand, time_s + _PATH_STEP_S[0])
                ) is None or earlier.time_s < time_s - _PATH_STEP_S[0]:
                    self._add(hand, time_s, path["seen_s"], place + _beside(hand, hands))
            self._lean(hand, path["until_s"], path["seen_s"], path["end"])

    def _add(
        self, part: Part, time_s: float, seen_s: float, place: Floats, spread: float = 1.0, punch: Floats | None = None
    ) -> Key:
        """The error grows with the speed of the move, as in Fitts's law."""
        person, earlier = self.person, self._before(part, time_s)
        gap_s = max(time_s - earlier.time_s, 0.05) if earlier else math.inf
        spread *= (
            person.aim_spread_m * (1 + (math.dist(place, earlier.meant) / gap_s if earlier else 0) / _BRISK_M_S) / 2
        )
        kept, (*draws, late) = math.exp(-gap_s / _DRIFT_S), self.rng.standard_normal(4)
        self._errors[part] = kept * self._errors[part] + math.sqrt(1 - kept * kept) * np.array(draws)
        time_s, aware_s = time_s + late * person.timing_spread_s, seen_s + person.reaction_s
        key = Key(time_s, aware_s, place + spread * self._errors[part], np.zeros(3) if punch is None else punch, place)
        bisect.insort(self.by_part[part], key, key=_time_s)
        return key

    def _lean(self, hand: Part, time_s: float, seen_s: float, place: Floats) -> None:
        """The body goes after a place that is beyond an easy reach, unless it has a pose to hold."""
        shoulder = self.head + self.height_m * np.array([_side(hand) * _SHOULDER[0], _SHOULDER[1], 0])
        beyond = 1 - _ARM * self.height_m / max(math.dist(place, shoulder), 1e-6)
        if beyond > 0 and not any(abs(key.time_s - time_s) < _DRIFT_S for key in self.by_part[Part.HEAD]):
            x, y, _ = beyond * (place - shoulder)
            self._add(Part.HEAD, time_s, seen_s, self.head + np.array([x, min(y, 0), 0]), spread=0)

    def _hands_for(self, goal: Row) -> list[Part]:
        hands = [hand for hand in _HANDS if goal["parts"] & 1 << hand]
        return [min(hands, key=lambda hand: self._haste_m_s(hand, goal))] if _is_choice(goal) else hands

    def _haste_m_s(self, hand: Part, goal: Row) -> float:
        """The speed that a hand would need to fit a goal between its others, or to come from its own side."""
        keys, time_s = self.by_part[hand], goal["time_s"]
        at = bisect.bisect(keys, time_s, key=_time_s)
        gaps = (
            (math.dist(goal["position"], key.meant), abs(time_s - key.time_s)) for key in keys[max(at - 1, 0) : at + 1]
        )
        needed = max((gap_m / max(gap_s, _PATH_STEP_S[0]) for gap_m, gap_s in gaps), default=0.0)
        return float(needed + max(-_side(hand) * goal["position"][0], 0))

    def _before(self, part: Part, time_s: float) -> Key | None:
        at = bisect.bisect(self.by_part[part], time_s, key=_time_s)
        return self.by_part[part][at - 1] if at else None


def _side(hand: Part) -> int:
    return -1 if hand == Part.LEFT else 1


def _beside(hand: Part, hands: list[Part]) -> Floats:
    return np.array([_side(hand) * _SIDE_BY_SIDE_M * (len(hands) > 1), 0, 0])


def _is_choice(goal: Row) -> bool:
    """Whether the player decides which hand takes it, or whether any does."""
    is_either = all(goal["parts"] & 1 << hand for hand in _HANDS) and not goal["together"]
    return bool(is_either or ("is_optional" in goal.dtype.names and goal["is_optional"]))
