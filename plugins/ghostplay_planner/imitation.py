"""Fitting the planner to a person: play what they played, compare a few measures, and move the settings."""

from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np
from attrs import frozen

from ghostplay import Floats, Judgement, Motion, Part, Replay, axes_of
from ghostplay_planner.person import Person

_ROUNDS = 4
_FEW_FAILURES = 0.005
_WIND_UP_S, _AMPLE_WIND_UP_DEG = 0.4, 110
_NEAR_S = np.linspace(-0.05, 0.05, 7)
_PRIOR_TARGETS = 50  # a few failures say little, so the starting player's rate counts as this many targets more


@frozen
class Lever:
    """A setting, and how it follows the gap in one measure."""

    measure: str
    low: float
    high: float
    power: float = 0.0  # it grows by the measure's ratio to this power, at most by half in a round
    floor: float = 0.0  # added to both sides of that ratio
    slope: float = 0.0  # or by the measure's difference times this

    def moved(self, value: float, wanted: float, found: float) -> float:
        ratio = ((wanted + self.floor) / (found + self.floor)) ** self.power if self.power else 1.0
        return float(np.clip(value * np.clip(ratio, 2 / 3, 1.5) + self.slope * (wanted - found), self.low, self.high))


_LEVERS = {
    "swing_size": Lever("short_swing", 0.5, 3.0, power=-0.15, floor=0.01),
    "aim_spread_m": Lever("lost", 0.005, 0.12, power=1.0, floor=0.002),
    "slips": Lever("failed", 0, 0.5, slope=0.8),
    "arm": Lever("hand_spread_m", 0.1, 0.32, power=0.5, floor=0.01),
    "sway": Lever("head_spread_m", 0.02, 0.3, power=0.7, floor=0.01),
    "gaze_down_deg": Lever("gaze_down_deg", -20, 40, slope=1.0),
}
# Aim that is wide enough to lose a careless player's points also misses, which they do not. They swing short instead.
_CARELESS_LEVERS = {
    "aim_spread_m": Lever("failed", 0.005, 0.12, power=0.45, floor=0.004),
    "timing_spread_s": Lever("failed", 0.003, 0.04, power=0.3, floor=0.004),
    "swing_size": Lever("lost", 0.5, 3.0, power=-0.45, floor=0.002),
}


def fitted(person: Person, examples: Sequence[Replay], play: Callable[[Any], Sequence[Replay]]) -> dict[str, float]:
    settings, wanted, found = (
        {name: getattr(person, name) for name in _LEVERS | _CARELESS_LEVERS},
        _measures(examples),
        _measures(play(person)),
    )
    trust = wanted["targets"] / (wanted["targets"] + _PRIOR_TARGETS)
    wanted["failed"] = trust * wanted["failed"] + (1 - trust) * found["failed"]
    for levers in _LEVERS, _CARELESS_LEVERS:
        for _ in range(_ROUNDS):
            for name, lever in levers.items():
                settings[name] = lever.moved(settings[name], wanted[lever.measure], found[lever.measure])
            found = _measures(play(attrs.evolve(person, **settings)))
        if found["failed"] <= wanted["failed"] + _FEW_FAILURES:
            break
    return {name: float(f"{value:.3g}") for name, value in settings.items()}


def _measures(replays: Sequence[Replay]) -> dict[str, float]:
    records = [(replay.motion, replay.recorded.targets) for replay in replays if replay.recorded]
    targets = np.concatenate([own for _, own in records])
    is_good = targets["judgement"] == Judgement.GOOD
    wind_ups_deg = np.concatenate(
        [_wind_ups_deg(motion, own["judged_s"][own["judgement"] == Judgement.GOOD]) for motion, own in records]
    )
    poses = np.concatenate([motion.poses for motion, _ in records])
    spreads_m = np.mean([motion.poses[..., :2].std(axis=0) for motion, _ in records], axis=0)  # (parts, x and y)
    goods = max(int(is_good.sum()), 1)
    return {
        "targets": len(targets),
        "failed": float(1 - is_good.mean()),
        "lost": float((1 - targets["points"] / targets["max_points"])[is_good].sum() / goods),
        "short_swing": float((1 - wind_ups_deg / _AMPLE_WIND_UP_DEG).clip(min=0).sum() / goods),
        "hand_spread_m": float(np.linalg.norm(spreads_m[Part.LEFT :], axis=1).mean()),
        "head_spread_m": float(spreads_m[Part.HEAD, 0]),
        "gaze_down_deg": float(np.degrees(-np.arcsin(np.median(axes_of(poses[:, Part.HEAD])[:, 2, 1]).clip(-1, 1)))),
    }


def _wind_ups_deg(motion: Motion, strikes_s: Floats) -> Floats:
    """How far back the tool was before each strike. The striking hand is taken to be the one that turns faster."""
    tools, strikes = axes_of(motion.poses[:, Part.LEFT :])[..., 2, :], np.arange(len(strikes_s))[:, None]

    def around(offsets_s: Floats) -> Floats:  # (strikes, offsets, hands, 3)
        return np.take(tools, motion.times_s.searchsorted(strikes_s[:, None] + offsets_s), axis=0, mode="clip")

    near = around(_NEAR_S)
    hands = (np.linalg.norm(np.diff(near, axis=1), axis=-1).sum(axis=1) * (1.5 + near[:, 3, :, 2])).argmax(axis=-1)
    before = around(np.linspace(0, -_WIND_UP_S, 25))[strikes, np.arange(25), hands[:, None]]
    return np.asarray(np.degrees(np.arccos((before * before[:, :1]).sum(axis=-1).min(axis=1).clip(-1, 1))))
