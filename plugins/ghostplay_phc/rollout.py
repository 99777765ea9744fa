"""Simulates a humanoid through one level: it tracks a planned motion, may fall and get up, and is recorded.

A tick is one control period. A setback is a fall, or a time span in which an arm cannot keep up. The optional policy is
a learned network that offsets the joints' target angles.
"""

from ghostplay import Floats, Motion
from ghostplay_phc.control.timing import TICK_HZ
from ghostplay_phc.humanoid import Humanoid
from ghostplay_phc.learning.policy import TICKS_PER_ACTION, Policy
from ghostplay_phc.recording import Recording
from ghostplay_phc.setbacks import FALL_DURATION_S, SetbackLog

_FALL_CHECK_TICKS = 4  # the interval between checks for a fall


class Rollout:
    """Runs a humanoid, with an optional policy. The recording has one standing frame, and then one frame per tick."""

    def __init__(self, humanoid: Humanoid, policy: Policy | None) -> None:
        self.humanoid = humanoid
        self.recording = Recording()
        self._policy = policy
        self._setbacks = SetbackLog()
        self._offsets_rad: Floats | float = 0.0
        self._elapsed_ticks = 0
        self._ticks_until_standing = 0
        humanoid.stand()
        self.recording.add_frame(humanoid)

    def advance(self, ticks: int) -> None:
        """Simulate and record this many control ticks."""
        for _ in range(ticks):
            if self._ticks_until_standing:
                self._step_fallen()
            else:
                self._step_upright()
            self._elapsed_ticks += 1
            self.recording.add_frame(self.humanoid)

    def to_motion(self) -> Motion:
        """Return the motion so far, with the full body's poses, its effort (work, calories, fatigue) and setbacks."""
        physique = self.humanoid.model.physique
        return self.recording.to_motion(physique, tuple(self._setbacks.to_suspects(physique.strength)))

    def _step_upright(self) -> None:
        """Track the planned motion for one tick, and log any setback."""
        humanoid = self.humanoid
        if self._policy and self._elapsed_ticks % TICKS_PER_ACTION == 0:
            self._offsets_rad = self._policy.compute_offsets_rad(humanoid)
        humanoid.step(self._offsets_rad)
        self._setbacks.check_arms(humanoid)
        if self._elapsed_ticks % _FALL_CHECK_TICKS == 0 and humanoid.model.has_fallen:
            self._ticks_until_standing = round(FALL_DURATION_S * TICK_HZ)
            self._setbacks.fall_times_s.append(humanoid.time_s)

    def _step_fallen(self) -> None:
        """Lie limp for one tick, and stand up once FALL_DURATION_S has passed."""
        self.humanoid.step_limp()
        self._ticks_until_standing -= 1
        if not self._ticks_until_standing:
            self.humanoid.stand()
