"""Detect swings, ducks, leans and rests from head and hand motion alone, by thresholds on speed and position.

Each movement is returned as an Action. Its `facts` are categorical properties, such as {"kind": "swing", "hand":
"left"}. Its `at_s` is the time of its middle, and its `reach_s` is half of its duration.

Directions are in the room's frame, as the player sees them. A swing is measured at the tip of the tool (the held
object, such as a saber), projected on the plane that faces the player, where a point is the complex number x + iy.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ghostplay._types.action import DIRECTIONS, Action
from ghostplay._types.motion import Motion, Part, axes_of
from ghostplay._util.arrays import Floats, Table

_FRAME_S = 1 / 60

# Speeds and lengths at the tip are scaled to those of a tool that is 1 m long.
_MIN_PEAK_SPEED_M_S = 16.0  # a wind-up is slower
_MIN_SWING_LENGTH_M = 1.0
_MIN_SPEED_FRACTION = 0.2  # a swing lasts while the tip keeps this fraction of its peak velocity
_MAX_BEND = math.radians(30)  # a swing that curves more has no single direction
_MEDIUM_SIZE_M = (2.0, 2.5)
_MEDIUM_SPEED_M_S = (25.0, 37.0)
_SIMULTANEOUS_S = 0.04
_FOREHAND_DIRECTIONS = {
    Part.LEFT: ("right", "down-right", "down", "down-left"),
    Part.RIGHT: ("left", "down-left", "down", "down-right"),
}

_MIN_DUCK_M = 0.22
_MIN_LEAN_M = 0.28
_MIN_DODGE_S = 0.2
_MAX_DODGE_S = 3.0
_MAX_REST_SPEED_M_S = 1.0
_MIN_REST_S = 1.0


def detect_actions(motion: Motion, who: str, tool_length_m: float, hands: Sequence[Part]) -> list[Action]:
    """Return one character's actions, in order of time.

    Args:
        motion: The character's head and hand motion.
        who: The character's name, which each action records.
        tool_length_m: The length of what each hand holds.
        hands: The hands that swing. If there is only one, swings have no "hand" fact.
    """
    if len(motion) < 2 or motion.times_s[-1] - motion.times_s[0] < 4 * _FRAME_S:
        return []  # too short to measure speeds
    resampled = motion.at(np.arange(motion.times_s[0], motion.times_s[-1], _FRAME_S))
    times_s = resampled.times_s.astype(float)
    poses = resampled.poses.astype(float)
    relative_reach = (1 + tool_length_m) / 2  # 1 m of arm plus the tool, relative to the same with a 1 m tool
    # Poses are (frames, head and hands, position and quaternion). A tool points along its hand's local z axis.
    tips = (poses[..., :3] + tool_length_m * axes_of(poses)[..., 2, :]) / relative_reach

    swings: list[Action] = []
    for hand in hands:
        swings += _detect_swings(times_s, tips[:, hand], who, hand, name_hand=len(hands) > 1)
    swings.sort(key=attrgetter("at_s"))
    actions = [
        *swings,
        *_detect_two_handed_swings(swings),
        *_detect_dodges(times_s, poses[:, Part.HEAD, :3], who),
        *_detect_rests(times_s, tips[:, list(hands)], who),
    ]
    return sorted(actions, key=attrgetter("at_s"))


def _detect_swings(times_s: Floats, tips: Floats, who: str, hand: Part, *, name_hand: bool) -> Iterator[Action]:
    """Yield one hand's swings: the fast movements in which its tip travels at least `_MIN_SWING_LENGTH_M`.

    A swing has the facts "size" and "speed" only if those are outside the medium range. It has "direction" (one of
    eight) and "stroke" (forehand or backhand) only if its path is nearly straight.

    Args:
        times_s: The frames' times, (frames,).
        tips: The positions of this hand's tip, (frames, 3).
        who: The character's name.
        hand: Which hand it is.
        name_hand: Whether to add the fact "hand".
    """
    points = tips[:, 0] + 1j * tips[:, 1]
    velocities = np.gradient(points, _FRAME_S)
    speeds = np.abs(velocities)
    for first, peak, last in _segment_swings(velocities):
        displacement = points[last] - points[first]
        if abs(displacement) < _MIN_SWING_LENGTH_M:
            continue
        frames = slice(first, last + 1)
        at_s = float(np.average(times_s[frames], weights=speeds[frames] ** 2))
        facts = {"kind": "swing"}
        if name_hand:
            facts["hand"] = hand.name.lower()
        facts |= _fact_if_outside("size", abs(displacement), _MEDIUM_SIZE_M, "small", "big")
        facts |= _fact_if_outside("speed", speeds[peak], _MEDIUM_SPEED_M_S, "slow", "fast")
        middle_velocity = np.interp(at_s, times_s[frames], velocities[frames])
        bend = np.angle(middle_velocity / displacement)  # from the overall direction to the direction at mid-swing
        if abs(bend) < _MAX_BEND:
            angle = np.angle(displacement) + bend / 2
            direction = DIRECTIONS[round(angle * len(DIRECTIONS) / math.tau) % len(DIRECTIONS)]
            facts["direction"] = direction
            facts["stroke"] = "forehand" if direction in _FOREHAND_DIRECTIONS[hand] else "backhand"
        yield Action(who=who, at_s=at_s, reach_s=(last - first + 1) * _FRAME_S / 2, facts=facts)


def _segment_swings(velocities: Table) -> Iterator[tuple[int, int, int]]:
    """Grow a swing outwards from each peak of speed, and yield its first, fastest and last frame.

    `velocities` has the tip's complex velocity in each frame. A swing grows while the velocity along the peak's
    direction stays above `_MIN_SPEED_FRACTION` of the peak. A frame belongs to at most one swing, and the fastest peaks
    go first, so a smaller peak inside a swing does not start another.
    """
    speeds = np.abs(velocities)
    is_local_maximum = (speeds >= np.roll(speeds, 1)) & (speeds >= np.roll(speeds, -1))
    peaks = np.flatnonzero(is_local_maximum & (speeds >= _MIN_PEAK_SPEED_M_S))
    is_unused = np.ones(len(speeds), bool)

    def extends_swing(frame: int, peak: int) -> bool:
        if not (0 <= frame < len(speeds) and is_unused[frame]):
            return False
        dot_product = (velocities[frame] * velocities[peak].conjugate()).real
        return bool(dot_product > _MIN_SPEED_FRACTION * speeds[peak] ** 2)

    for peak in peaks[np.argsort(-speeds[peaks])].tolist():
        if not is_unused[peak]:
            continue
        first = last = peak
        while extends_swing(first - 1, peak):
            first -= 1
        while extends_swing(last + 1, peak):
            last += 1
        is_unused[first : last + 1] = False
        yield first, peak, last


def _fact_if_outside(name: str, value: float, bounds: tuple[float, float], low: str, high: str) -> dict[str, str]:
    """Return `{name: low}` for a value below the bounds, `{name: high}` for one above them, and otherwise `{}`."""
    if value < bounds[0]:
        return {name: low}
    return {name: high} if value > bounds[1] else {}


def _detect_two_handed_swings(swings: Sequence[Action]) -> Iterator[Action]:
    """Yield an extra swing, with the "hand" fact "both", wherever the two hands swing in the same direction at once.

    `swings` holds both hands' swings in order of time. The extra swing has the facts that the two have in common.
    """
    for first, second in itertools.pairwise(swings):
        common_facts = dict(first.facts.items() & second.facts.items())
        is_simultaneous = second.at_s - first.at_s < _SIMULTANEOUS_S
        if is_simultaneous and "direction" in common_facts and "hand" not in common_facts:
            facts = dict(sorted(common_facts.items())) | {"hand": "both"}
            yield Action(who=first.who, at_s=(first.at_s + second.at_s) / 2, reach_s=first.reach_s, facts=facts)


def _detect_dodges(times_s: Floats, head_positions: Floats, who: str) -> Iterator[Action]:
    """Yield the ducks and leans, in which the head briefly leaves its usual position.

    The usual position is the median of the head's x, and the 80th percentile of its height.
    """
    sideways_m = head_positions[:, 0] - np.median(head_positions[:, 0])
    drop_m = np.quantile(head_positions[:, 1], 0.8) - head_positions[:, 1]
    for facts, is_dodging in (
        ({"kind": "duck"}, drop_m > _MIN_DUCK_M),
        ({"kind": "lean", "direction": "left"}, sideways_m < -_MIN_LEAN_M),
        ({"kind": "lean", "direction": "right"}, sideways_m > _MIN_LEAN_M),
    ):
        for start_s, end_s in _true_spans_s(times_s, is_dodging):
            if _MIN_DODGE_S < end_s - start_s < _MAX_DODGE_S:
                yield Action(who=who, at_s=(start_s + end_s) / 2, reach_s=(end_s - start_s) / 2, facts=facts)


def _detect_rests(times_s: Floats, tips: Floats, who: str) -> Iterator[Action]:
    """Yield the rests, in which all of the tips, (frames, hands, 3), stay nearly still."""
    speeds = np.linalg.norm(np.gradient(tips, _FRAME_S, axis=0), axis=-1).max(axis=1)
    for start_s, end_s in _true_spans_s(times_s, speeds < _MAX_REST_SPEED_M_S):
        if end_s - start_s > _MIN_REST_S:
            yield Action(who=who, at_s=(start_s + end_s) / 2, reach_s=(end_s - start_s) / 2, facts={"kind": "rest"})


def _true_spans_s(times_s: Floats, mask: NDArray[np.bool_]) -> list[list[float]]:
    """Return the first and the last time of each run of True in a mask."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return list(times_s[edges - (0, 1)].tolist())
