"""Logs setbacks: the passages of a level in which a simulated body fell, or was too weak to keep up.

Each is returned as a `Suspect`: a time span flagged as a possible problem, with a message for the level's author. A
playtest later sets its severity, between `at_least` and `at_most`, from how often simulated players fail there.
"""

from collections.abc import Iterator

import numpy as np

from ghostplay import Severity, Suspect
from ghostplay_phc.body.model import HANDS
from ghostplay_phc.body.muscles import ARM_MASKS
from ghostplay_phc.humanoid import Humanoid

FALL_DURATION_S = 1.5  # how long a fallen body lies before it is put back on its feet

_ARM_MASKS = np.array([*ARM_MASKS.values()])  # (2, joints): which joints belong to each arm
# An arm lags when a point this far along the held object, such as a saber, is over _MAX_LAG_M from where it should be.
_TOOL_POINT_M = 0.7
_MAX_LAG_M = 0.35
_MAX_GAP_S = 0.4  # between the lagging frames of one passage
_MIN_LAGGING_FRAMES = 3


class SetbackLog:
    """The times at which a body fell, or an arm lagged at full effort."""

    def __init__(self) -> None:
        self.fall_times_s: list[float] = []
        self._lag_times_s: list[float] = []

    def check_arms(self, humanoid: Humanoid) -> None:
        """Log the present time if an arm is behind its intended motion while one of its joints is at full torque."""
        is_saturated = (_ARM_MASKS & humanoid.is_saturated).any(axis=1)
        if not is_saturated.any():
            return
        model = humanoid.model
        intended = humanoid.reference.intended
        hand_errors = intended.positions[humanoid.tick, HANDS] - model.site_positions[HANDS]
        # The first column of a hand's rotation matrix is the direction in which the held object points.
        direction_errors = intended.rotations[humanoid.tick, HANDS, :, 0] - model.site_rotations[HANDS, :, 0]
        is_lagging = np.linalg.norm(hand_errors + _TOOL_POINT_M * direction_errors, axis=1) > _MAX_LAG_M
        if (is_saturated & is_lagging).any():
            self._lag_times_s.append(humanoid.time_s)

    def to_suspects(self, strength: float) -> Iterator[Suspect]:
        """Yield a `Suspect` for each fall, and for each passage in which an arm lagged for several frames.

        `strength` is the body's, relative to a fit adult's, and is only quoted in the message.
        """
        for time_s in self.fall_times_s:
            yield Suspect(
                kind="fall",
                start_s=time_s,
                end_s=time_s + FALL_DURATION_S,
                cause=f"Fall: the body loses its balance here, and is back on its feet {FALL_DURATION_S:g} s later.",
                advice="Allow more time for the dodges and wide swings here.",
                incident="fall",  # the kind of recorded event that confirms it
                at_least=Severity.INFO,
                at_most=Severity.WARNING,
            )
        lag_times_s = np.array(self._lag_times_s)
        for passage in np.split(lag_times_s, np.flatnonzero(np.diff(lag_times_s) > _MAX_GAP_S) + 1):
            if len(passage) >= _MIN_LAGGING_FRAMES:
                yield Suspect(
                    kind="beyond strength",
                    start_s=float(passage[0]),
                    end_s=float(passage[-1]),
                    cause=f"Too fast for a body of strength {strength:g}: an arm falls behind here at full effort.",
                    advice="Slow the passage down, or move its targets closer together.",
                    at_most=Severity.WARNING,
                )
