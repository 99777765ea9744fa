"""The state of one attempt at a Ragnarock level, and how each hit changes it.

Runes are the game's notes. Hitting them builds up a charge, and hitting a shield spends it on a speed boost. A pad is a
drum or a shield. The level's `ship` holds the game's settings.
"""

from collections.abc import Container

import numpy as np
from attrs import define, field

from ghostplay import Motion, State, Table
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.ship import DRUM_COUNT


@define(eq=False, kw_only=True)
class RagnarockState(State):
    """Which runes have been hit, the charge that those hits have built up, and the boosts that it was spent on."""

    level: Chart
    pads: Table  # each pad's position, direction and radius: the drums, and then the shields
    last_frame: Motion | None = None  # the latest frame that was played
    hit_times_s: dict[int, float] = field(factory=dict)  # by the rune's index
    expired_count: int = 0  # the runes before this index can no longer be hit
    charge: float = 0.0
    full_since_s: float | None = None  # when the charge became full
    boosts: list[tuple[float, float]] = field(factory=list)  # the start and the duration of each, in seconds

    def match_rune(self, time_s: float, drum: int, exclude: Container[int] = ()) -> int | None:
        """Return the index of the earliest unhit rune on a drum whose timing window includes this time, or None.

        Runes whose indices are in `exclude` are skipped.
        """
        chart = self.level
        in_window = chart.runes_between(time_s - chart.ship.late_s, time_s + chart.ship.early_s)
        for rune in range(in_window.start, in_window.stop):
            if chart.drums[rune] == drum and rune not in self.hit_times_s and rune not in exclude:
                return rune
        return None

    def points_for(self, rune: int, time_s: float) -> float:
        """Return the points, and so the charge, for hitting a rune at this time: 1 if perfect, and otherwise 0.5."""
        return 1.0 if abs(time_s - self.level.times_s[rune]) <= self.level.ship.perfect_s else 0.5

    def apply_hit(self, time_s: float, pad: int) -> None:
        """Apply one hit on the pad with this index, after expiring the runes that can no longer be hit.

        On a shield, a full charge buys a full boost, and a smaller one buys a small boost if it is enough. Either uses
        up the whole charge. On a drum that has a rune due, the hit adds to the charge. Any other hit does nothing.
        """
        self.expire_runes(time_s)
        ship = self.level.ship
        cost_factor = ship.cost_factor(len(self.boosts))  # each boost makes the next cost more
        is_shield = pad >= DRUM_COUNT
        if is_shield and self.charge / cost_factor >= ship.small_charge:
            duration_s = ship.small_boost_s if self.full_since_s is None else ship.full_boost_s
            self.boosts.append((time_s, duration_s))
            self._reset_charge()
        elif (rune := self.match_rune(time_s, pad)) is not None:
            self.hit_times_s[rune] = time_s
            self.charge += self.points_for(rune, time_s)
            if self.full_since_s is None and self.charge >= ship.full_charge * cost_factor:
                self.full_since_s = time_s

    def expire_runes(self, time_s: float) -> None:
        """Expire the runes whose timing window has closed. If any was missed, the charge is lost."""
        expired_count = self.level.runes_between(-np.inf, time_s - self.level.ship.late_s).stop
        if any(rune not in self.hit_times_s for rune in range(self.expired_count, expired_count)):
            self._reset_charge()
        self.expired_count = expired_count

    def _reset_charge(self) -> None:
        self.charge = 0.0
        self.full_since_s = None
