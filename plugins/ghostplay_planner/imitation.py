"""Fitting the planner to a person: play what they played, compare a few measures, and move the settings.

The planner's errors follow the demand of each strike, so a person who did badly on a hard passage needs no wider ones.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np

from ghostplay import Part, Replay, Skill, axes_of
from ghostplay_planner.person import INSTANT_READING_PER_S, Person

Measures: TypeAlias = Mapping[str, float]

_ROUNDS = 6
_LOSS_PER_SHORTFALL = 0.7  # about the share of its points that a short swing loses, for each share that it is short
_FEWEST_SHORT = 0.15  # keeps the step in size small where hardly any swing is short
_FAILURE_RATES = "lapses", "confusion", "parity_habit"
# One person keeps their habits from run to run. A level that they finished shows no limit to their reading.
_FIXED: dict[str, Any] = {"style_spread": 0, "reading_per_s": INSTANT_READING_PER_S}
_BOUNDS = {
    "aim_spread_m": (0.003, 0.15),
    "swing_size": (0.5, 3.5),
    "slips": (0, 0.5),
    "lapses": (0, 100),
    "confusion": (0, 1),
    "parity_habit": (0, 1),
    "arm": (0.1, 0.36),
    "sway": (0.02, 0.3),
    "body_sway": (0, 2.5),
    "gaze_down_deg": (-20, 40),
}


def fitted(person: Person, examples: Sequence[Replay], play: Callable[[Any], Sequence[Replay]]) -> dict[str, float]:
    """The settings with which `play` comes nearest to the examples."""
    start = person = attrs.evolve(person, **_FIXED)
    wanted = _measures(examples)
    found = _measures(play(person))
    trust = Skill.of(examples).trust
    wanted["failed"] = trust * wanted["failed"] + (1 - trust) * found["failed"]
    for number in range(_ROUNDS):
        found = _measures(play(person)) if number else found
        moved = _aim(person, wanted, found) | _habits(person, wanted, found)
        if number:  # a change of aim changes these too, so it goes first
            moved |= _size(person, wanted, found) | _failures(person, start, wanted["failed"], found["failed"])
        bounded: dict[str, Any] = {name: float(np.clip(one, *_BOUNDS[name])) for name, one in moved.items()}
        person = attrs.evolve(person, **bounded)
    return {name: float(f"{getattr(person, name):.3g}") for name in (*_BOUNDS, *_FIXED)}


def _ratio(wanted: float, found: float, floor: float) -> float:
    """It stays near 1 where both are small, and no step is large."""
    return float(np.clip((wanted + floor) / (found + floor), 1 / 2, 2))


def _aim(person: Person, wanted: Measures, found: Measures) -> dict[str, Any]:
    """By the distance from the targets' centres, or by the points lost where the game does not measure it."""
    measure = "aim_m" if "aim_m" in wanted.keys() & found.keys() else "lost"
    return {"aim_spread_m": person.aim_spread_m * _ratio(wanted[measure], found[measure], 0.002)}


def _size(person: Person, wanted: Measures, found: Measures) -> dict[str, Any]:
    """The size makes up the points that aim does not explain, by Newton's method."""
    if not {"aim_m", "short"} <= wanted.keys() & found.keys():
        return {}
    slope = _LOSS_PER_SHORTFALL * max((wanted["short"] + found["short"]) / 2, _FEWEST_SHORT)
    return {"swing_size": person.swing_size * math.exp(np.clip((found["lost"] - wanted["lost"]) / slope, -0.3, 0.3))}


def _failures(person: Person, start: Person, wanted: float, found: float) -> dict[str, Any]:
    """Slips add to the starting player's failures. Fewer lapses and misreadings take from them."""
    if person.slips or (wanted > found and person.lapses >= start.lapses):
        return {"slips": person.slips + 0.5 * (wanted - found)}
    ratio = _ratio(wanted, found, 0.002)
    return {name: min(getattr(person, name) * ratio, getattr(start, name)) for name in _FAILURE_RATES}


def _habits(person: Person, wanted: Measures, found: Measures) -> dict[str, Any]:
    return {
        "arm": person.arm * _ratio(wanted["hand_spread_m"], found["hand_spread_m"], 0.01) ** 0.5,
        "sway": person.sway * _ratio(wanted["head_spread_m"], found["head_spread_m"], 0.01) ** 0.7,
        "body_sway": person.body_sway * _ratio(wanted["head_depth_m"], found["head_depth_m"], 0.01) ** 0.5,
        "gaze_down_deg": person.gaze_down_deg + wanted["gaze_down_deg"] - found["gaze_down_deg"],
    }


def _measures(replays: Sequence[Replay]) -> dict[str, float]:
    heads = np.concatenate([replay.motion.poses[:, Part.HEAD] for replay in replays])
    spreads_m = np.mean([replay.motion.poses[..., :2].std(axis=0) for replay in replays], axis=0)  # (parts, x and y)
    skill = {name: value for name, value in attrs.asdict(Skill.of(replays)).items() if not math.isnan(value)}
    return skill | {
        "hand_spread_m": float(np.linalg.norm(spreads_m[Part.LEFT :], axis=1).mean()),
        "head_spread_m": float(spreads_m[Part.HEAD, 0]),
        "head_depth_m": float(np.mean([replay.motion.poses[:, Part.HEAD, 2].std() for replay in replays])),
        "gaze_down_deg": float(np.degrees(-np.arcsin(np.median(axes_of(heads)[:, 2, 1]).clip(-1, 1)))),
    }
