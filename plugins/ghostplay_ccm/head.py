"""The head's inertia and postural sway, which the network does not learn.

A head moves by centimetres, which count for little in the loss. So the network's head jitters about its mean, where a
person's wanders slowly. It also nods about twice as far as a person's. A long lag would shrink the nods, but would take
out the quick turns that people make too, so the nods are scaled down instead.
"""

import math

import numpy as np
from attrs import define, field

from ghostplay import Floats, Part, Play
from ghostplay_ccm.poses import FORWARD, PART_FEATURES, PLACE, PLACE_SCALE

_PLACE_LAG_S = 0.1
_TURN_LAG_S = 0.03
_PITCH = FORWARD.start + 1  # the feature that is the forward direction's height
_NOD_GAIN = 0.5
_GAZE_TIME_S = 5.0  # of the moving average that nods are measured from
_SWAY_TIME_S = 1.5  # the correlation time of an Ornstein-Uhlenbeck process
_SWAY_SIDEWAYS_M = 0.016
_SWAY_DEPTH_M = 0.014
_SWAY_YAW_RAD = 0.034
_SWAY_PITCH_RAD = 0.012
_RESTLESS_LOG_SPREAD = 0.35  # between runs, as between people


@define
class Head:
    """One run's sway. Both effects are added to every plan, so the selector sees what will be played."""

    inertia: float  # multiplies the lags, and is the power of the nods' gain
    restlessness: float  # multiplies the sway
    rng: np.random.Generator
    _spreads: Floats = field(init=False)  # of each feature's sway
    _sway: Floats = field(init=False)
    _gaze: float | None = field(default=None, init=False)  # the network's usual pitch, which is part of a style

    def __attrs_post_init__(self) -> None:
        self._spreads = np.zeros(PART_FEATURES)
        self._spreads[PLACE] = PLACE_SCALE * _SWAY_SIDEWAYS_M, 0, PLACE_SCALE * _SWAY_DEPTH_M
        self._spreads[FORWARD] = _SWAY_YAW_RAD, _SWAY_PITCH_RAD, 0
        self._spreads *= self.restlessness * self.rng.lognormal(0, _RESTLESS_LOG_SPREAD)
        self._sway = self._spreads * self.rng.standard_normal(PART_FEATURES)

    def steer(self, plans: Floats, last: Floats, elapsed_s: float) -> None:
        """Change the head in each plan.

        Args:
            plans: (candidates, frames, parts, features), which are changed in place.
            last: (parts, features), of the frame that was just played.
            elapsed_s: Since the last call.
        """
        self._shrink_nods(plans[:, :, Part.HEAD, _PITCH], elapsed_s)
        kept = math.exp(-elapsed_s / _SWAY_TIME_S)
        draws = self.rng.standard_normal(PART_FEATURES)
        self._sway = kept * self._sway + math.sqrt(1 - kept**2) * self._spreads * draws
        lags_s = np.full(PART_FEATURES, _TURN_LAG_S)
        lags_s[PLACE] = _PLACE_LAG_S
        rates = 1 / (1 + self.inertia * lags_s * Play.FRAME_HZ)
        head = last[Part.HEAD]
        for frame in range(plans.shape[1]):
            head = head + rates * (plans[:, frame, Part.HEAD] + self._sway - head)
            plans[:, frame, Part.HEAD] = head

    def _shrink_nods(self, pitches: Floats, elapsed_s: float) -> None:
        """Scale the pitches, (candidates, frames), about their moving average, in place."""
        planned = float(pitches.mean())
        kept = math.exp(-elapsed_s / _GAZE_TIME_S)
        self._gaze = planned if self._gaze is None else kept * self._gaze + (1 - kept) * planned
        pitches[:] = self._gaze + _NOD_GAIN**self.inertia * (pitches - self._gaze)
