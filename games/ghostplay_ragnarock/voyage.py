"""A play in progress: which runes are hit, the charge, and how far the ship gets."""

from collections.abc import Container

import numpy as np
from attrs import define, field

from ghostplay import TARGET, Floats, Judgement, Motion, Result, State, Table
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.ship import DRUMS, Ship


@define(eq=False, kw_only=True)
class Voyage(State):
    level: Chart
    pads: Table
    last: Motion | None = None  # the frame played last
    hits_s: dict[int, float] = field(factory=dict)  # by rune
    passed: int = 0  # the runes before this one can no longer be hit
    charge: float = 0.0
    full_s: float | None = None  # since when the charge has been full
    boosts: list[tuple[float, float]] = field(factory=list)  # when each starts, and how long it lasts

    def rune_at(self, time_s: float, drum: int, taken: Container[int] = ()) -> int | None:
        """A hit takes the earliest rune that is waiting at its drum."""
        ship, drums = self.level.ship, self.level.drums
        near = self.level.between(time_s - ship.late_s, time_s + ship.early_s)
        waiting = (rune for rune in range(near.start, near.stop) if drums[rune] == drum)
        return next((rune for rune in waiting if rune not in self.hits_s and rune not in taken), None)

    def worth(self, rune: int, time_s: float) -> float:
        """A hit's charge, which is also its share of the points."""
        return 1.0 if abs(time_s - self.level.times_s[rune]) <= self.level.ship.perfect_s else 0.5

    def touch(self, time_s: float, pad: int) -> None:
        self.wait(time_s)
        ship = self.level.ship
        charge = self.charge / ship.cost(len(self.boosts))
        if pad >= DRUMS and charge >= ship.small_charge:
            self.boosts.append((time_s, ship.full_boost_s if self.full_s is not None else ship.small_boost_s))
            self.charge, self.full_s = 0.0, None
        elif (rune := self.rune_at(time_s, pad)) is not None:
            self.hits_s[rune] = time_s
            self.charge += self.worth(rune, time_s)
            if self.full_s is None and self.charge >= ship.full_charge * ship.cost(len(self.boosts)):
                self.full_s = time_s

    def wait(self, time_s: float) -> None:
        """A rune that passes unhit empties the charge."""
        passed = self.level.between(-np.inf, time_s - self.level.ship.late_s).stop
        if any(rune not in self.hits_s for rune in range(self.passed, passed)):
            self.charge, self.full_s = 0.0, None
        self.passed = passed

    def record(self) -> Result:
        chart, ship = self.level, self.level.ship
        targets = np.zeros(len(chart.runes), TARGET)
        targets["time_s"], targets["max_points"] = chart.runes["time_s"], 1
        targets["judged_s"], targets["judgement"] = targets["time_s"] + ship.late_s, Judgement.MISS
        for rune, time_s in self.hits_s.items():
            targets[rune] = targets["time_s"][rune], time_s, Judgement.GOOD, self.worth(rune, time_s), 1
        perfect_s, missed_s = (targets["judged_s"][targets["points"] == points] for points in (1, 0))
        starts_s, lengths_s = np.reshape(self.boosts, (-1, 2)).T
        sailed_s = chart.length_s + ship.boost * _lasting_s(starts_s, lengths_s, ship)
        sailed_s += ship.nudge * (_lasting_s(perfect_s, ship.nudge_s, ship) - _lasting_s(missed_s, ship.nudge_s, ship))
        return Result(
            score=ship.speed_m_s * max(sailed_s, 0),
            max_score=ship.speed_m_s * _best_s(chart),
            targets=targets,
            labels={"column": chart.runes["drum"]},
        )


def _lasting_s(starts_s: Floats, lengths_s: Floats | float, ship: Ship) -> float:
    """The time for which some changes of speed hold. Each counts in full, even past the song's end."""
    order = starts_s.argsort()
    starts_s, ends_s = starts_s[order], (starts_s + lengths_s)[order]
    if not ship.boosts_add_up:
        starts_s = np.maximum(starts_s, np.r_[-np.inf, np.maximum.accumulate(ends_s)][:-1])
    return float((ends_s - starts_s).clip(min=0).sum())


def _best_s(chart: Chart) -> float:
    """Every hit is perfect, and a shield is struck the moment that the charge is full. No boost overlaps another."""
    ship, charge, boosts = chart.ship, float(len(chart.runes)), 0
    while charge >= (cost := ship.full_charge * ship.cost(boosts)):
        charge, boosts = charge - cost, boosts + 1
    boosted_s = boosts * ship.full_boost_s + ship.small_boost_s * (charge >= ship.small_charge * ship.cost(boosts))
    slack_s = 0 if ship.boosts_add_up else 2 * ship.perfect_s  # hits at the window's edges can overlap less
    nudged_s = _lasting_s(chart.runes["time_s"], ship.nudge_s + slack_s, ship)
    return chart.length_s + ship.boost * boosted_s + ship.nudge * nudged_s
