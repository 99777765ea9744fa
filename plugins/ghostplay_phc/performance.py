"""One play by a body: following, falling, getting up, and the record of it."""

from ghostplay import Floats, Motion
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.learning.policy import TICKS, Policy
from ghostplay_phc.performer import Performer
from ghostplay_phc.recording import Recording
from ghostplay_phc.setbacks import LYING_S, Setbacks

_FALL_CHECK_TICKS = 4


class Performance:
    """It starts with one frame of standing, and each tick adds a frame."""

    def __init__(self, performer: Performer, policy: Policy | None) -> None:
        self.performer, self.recording = performer, Recording()
        self._policy, self._setbacks = policy, Setbacks()
        self._shifts_rad: Floats | float = 0.0
        self._ticks = self._lies_for = 0
        performer.stand()
        self.recording.add(performer, self._time_s)

    @property
    def _time_s(self) -> float:
        return float(self.performer.aims.times_s[self.performer.tick])

    def play(self, ticks: int) -> None:
        for _ in range(ticks):
            if self._lies_for:
                self._lie()
            else:
                self._follow()
            self._ticks += 1
            self.recording.add(self.performer, self._time_s)

    def motion(self) -> Motion:
        build = self.performer.model.build
        return self.recording.motion(build, (*self._setbacks.found(build.strength),))

    def _follow(self) -> None:
        performer = self.performer
        if self._policy and self._ticks % TICKS == 0:
            self._shifts_rad = self._policy.shifts_rad(performer)
        performer.follow(self._shifts_rad)
        self._setbacks.watch(performer)
        if self._ticks % _FALL_CHECK_TICKS == 0 and performer.model.has_fallen:
            self._lies_for = round(LYING_S * TICK_HZ)
            self._setbacks.falls_s.append(self._time_s)

    def _lie(self) -> None:
        self.performer.lie()
        self._lies_for -= 1
        if not self._lies_for:
            self.performer.stand()
