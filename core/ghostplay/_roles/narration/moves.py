"""Finding swings, ducks, leans and rests in motion alone. Directions are the room's, as the player sees them."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ghostplay._types.action import DIRECTIONS, Action
from ghostplay._types.motion import Motion, Part, axes_of
from ghostplay._util.arrays import Floats

_STEP_S = 1 / 60
_LEAST_M_S, _LEAST_M = 16.0, 1.0  # of a swing, at the tip of a tool of 1 m; a wind-up is slower
_BRISK = 0.2  # a swing lasts while the tip goes on with this share of its top speed
_CURVED = math.radians(30)  # between its middle and its chord; beyond that it has no one direction
_SIZES_M, _SPEEDS_M_S = (2.0, 2.5), (25.0, 37.0)
_TOGETHER_S = 0.04
_DUCK_M, _LEAN_M, _SHORTEST_DODGE_S, _LONGEST_DODGE_S = 0.22, 0.28, 0.2, 3.0
_STILL_M_S, _REST_S = 1.0, 1.0
_RIGHT_FOREHANDS = "left", "down-left", "down", "down-right"
_LEFT_FOREHANDS = "right", "down-right", "down", "down-left"


def moves_in(motion: Motion, who: str, tool_length_m: float, hands: Sequence[Part]) -> list[Action]:
    """In order of time. With one hand in use, no swing names it."""
    if len(motion) < 2 or motion.times_s[-1] - motion.times_s[0] < 4 * _STEP_S:
        return []
    even = motion.at(np.arange(motion.times_s[0], motion.times_s[-1], _STEP_S))
    times_s, poses = even.times_s.astype(float), even.poses.astype(float)
    tips = (poses[..., :3] + tool_length_m * axes_of(poses)[..., 2, :]) / ((1 + tool_length_m) / 2)
    swings = [[*_swings(times_s, tips[:, hand], who, hand, len(hands) > 1)] for hand in hands]
    others = [*_dodges(times_s, poses[:, Part.HEAD, :3], who), *_rests(times_s, tips[:, list(hands)], who)]
    return sorted([*_joined(sorted(itertools.chain(*swings), key=_time_of)), *others], key=_time_of)


def _time_of(action: Action) -> float:
    return action.at_s


def _swings(times_s: Floats, tips: Floats, who: str, hand: Part, names_hand: bool) -> Iterator[Action]:
    """The fastest first, so that each takes its frames before a lesser peak within it can."""
    places = tips[:, 0] + 1j * tips[:, 1]
    velocities = np.gradient(places, _STEP_S)
    speeds, is_free = np.abs(velocities), np.ones(len(places), bool)
    (peaks,) = np.nonzero((speeds >= _LEAST_M_S) & (speeds >= np.roll(speeds, 1)) & (speeds >= np.roll(speeds, -1)))
    for peak in (peak for peak in peaks[np.argsort(-speeds[peaks])].tolist() if is_free[peak]):
        first = last = peak
        onward, least = velocities[peak].conjugate(), _BRISK * speeds[peak] ** 2
        while first > 0 and is_free[first - 1] and (velocities[first - 1] * onward).real > least:
            first -= 1
        while last + 1 < len(places) and is_free[last + 1] and (velocities[last + 1] * onward).real > least:
            last += 1
        own = slice(first, last + 1)
        is_free[own], chord = False, places[last] - places[first]
        if abs(chord) < _LEAST_M:
            continue
        at_s = float(np.average(times_s[own], weights=speeds[own] ** 2))
        facts = {"kind": "swing"} | ({"hand": hand.name.lower()} if names_hand else {})
        facts |= _graded("size", abs(chord), _SIZES_M, "small", "big")
        facts |= _graded("speed", speeds[peak], _SPEEDS_M_S, "slow", "fast")
        if abs(bend := np.angle(np.interp(at_s, times_s[own], velocities[own]) / chord)) < _CURVED:
            way = DIRECTIONS[round((np.angle(chord) + bend / 2) * len(DIRECTIONS) / math.tau) % len(DIRECTIONS)]
            forehands = _LEFT_FOREHANDS if hand == Part.LEFT else _RIGHT_FOREHANDS
            facts |= {"direction": way, "stroke": "forehand" if way in forehands else "backhand"}
        yield Action(who=who, at_s=at_s, reach_s=(last - first + 1) * _STEP_S / 2, facts=facts)


def _graded(name: str, value: float, bounds: tuple[float, float], low: str, high: str) -> dict[str, str]:
    return {name: low} if value < bounds[0] else {name: high} if value > bounds[1] else {}


def _joined(swings: Sequence[Action]) -> Iterator[Action]:
    """Two hands that go one way at once also make a swing with both."""
    yield from swings
    for one, other in itertools.pairwise(swings):
        shared = dict(one.facts.items() & other.facts.items())
        if other.at_s - one.at_s < _TOGETHER_S and "direction" in shared and "hand" not in shared:
            facts = dict(sorted(shared.items())) | {"hand": "both"}
            yield Action(who=one.who, at_s=(one.at_s + other.at_s) / 2, reach_s=one.reach_s, facts=facts)


def _dodges(times_s: Floats, heads: Floats, who: str) -> Iterator[Action]:
    aside_m, down_m = heads[:, 0] - np.median(heads[:, 0]), np.quantile(heads[:, 1], 0.8) - heads[:, 1]
    for facts, is_so in (
        ({"kind": "duck"}, down_m > _DUCK_M),
        ({"kind": "lean", "direction": "left"}, aside_m < -_LEAN_M),
        ({"kind": "lean", "direction": "right"}, aside_m > _LEAN_M),
    ):
        for start_s, end_s in _spans_s(times_s, is_so):
            if _SHORTEST_DODGE_S < end_s - start_s < _LONGEST_DODGE_S:
                yield Action(who=who, at_s=(start_s + end_s) / 2, reach_s=(end_s - start_s) / 2, facts=facts)


def _rests(times_s: Floats, tips: Floats, who: str) -> Iterator[Action]:
    speeds = np.linalg.norm(np.gradient(tips, _STEP_S, axis=0), axis=-1).max(axis=1)
    for start_s, end_s in _spans_s(times_s, speeds < _STILL_M_S):
        if end_s - start_s > _REST_S:
            yield Action(who=who, at_s=(start_s + end_s) / 2, reach_s=(end_s - start_s) / 2, facts={"kind": "rest"})


def _spans_s(times_s: Floats, is_so: NDArray[np.bool_]) -> list[list[float]]:
    edges = np.flatnonzero(np.diff(is_so, prepend=False, append=False)).reshape(-1, 2)
    return list(times_s[edges - (0, 1)].tolist())
