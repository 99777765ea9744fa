"""A level, and the corridor that its lasers span."""

from collections.abc import Mapping

import numpy as np
from attrs import frozen

from ghostplay import Chord, Floats, Level, Table, within
from ghostplay.reading import chords_of

# What a file may say of a laser, beside its time.
RANGES = {"height_m": (0.0, 3.0), "side_m": (-3.0, 3.0), "tilt_deg": (-90.0, 90.0), "turn_deg": (-60.0, 60.0)}
LASER = np.dtype([(name, "f8") for name in ("time_s", *RANGES)])

# A laser where it can hurt, as it is at its time; and from when to when any of it is near the player.
ROD = np.dtype([("time_s", "f8"), ("centre", "f8", 3), ("span_m", "f8", 3), ("enter_s", "f8"), ("leave_s", "f8")])

USUAL_SPEED_M_S = 6.0
NEAR_M = 1.2  # no limb is farther than this ahead of the origin or behind it


@frozen(kw_only=True)
class Corridor:
    """The paper gives no measures and no scoring, so all of these are assumed."""

    half_width_m: float = within(1.2, 0.5, 3)
    ceiling_m: float = within(3.0, 2, 5)
    step_over_m: float = within(0.35, 0, 1)  # the legs clear whatever is lower
    laser_radius_m: float = within(0.01, 0, 0.2)
    touch_costs: float = within(0.2, 0, 1)  # of the energy, which starts full
    clearing_earns: float = within(0.03, 0, 1)
    # The most that anybody can do, for the findings
    lowest_eye_m: float = within(0.7, 0.3, 1.5)
    fastest_m_s: float = within(3.5, 0.5, 20)
    nimble_m_s: float = within(1.6, 0.1, 20)  # and what a good player does

    def rods(self, lasers: Table, speed_m_s: float) -> Table:
        """A laser that misses the corridor becomes a point far above it."""
        tilt, turn = np.radians(lasers["tilt_deg"]), np.radians(lasers["turn_deg"])
        ways = np.column_stack([np.cos(tilt) * np.cos(turn), np.sin(tilt), np.cos(tilt) * np.sin(turn)])
        through = np.column_stack([lasers["side_m"], lasers["height_m"], np.zeros(len(lasers))])
        corners = np.array([[-self.half_width_m, self.step_over_m], [self.half_width_m, self.ceiling_m]])
        meets = np.sort((corners[:, None] - through[:, :2]) / np.where(ways[:, :2], ways[:, :2], 1e-12), axis=0)
        near, far = meets[0].max(axis=1, keepdims=True), meets[1].min(axis=1, keepdims=True)
        rods = np.zeros(len(lasers), ROD)
        rods["time_s"] = lasers["time_s"]
        rods["centre"] = np.where(near < far, through + ways * (near + far) / 2, (0, 1000, 0))
        rods["span_m"] = np.where(near < far, ways * (far - near) / 2, 0)
        rods["enter_s"], rods["leave_s"] = passing_s(rods, NEAR_M, speed_m_s)
        return rods


def passing_s(rods: Table, depth_m: float, speed_m_s: float) -> tuple[Floats, Floats]:
    """From when to when any of each rod is within that depth of the player."""
    middles_s, halves_s = rods["centre"][:, 2] / speed_m_s, (abs(rods["span_m"][:, 2]) + depth_m) / speed_m_s
    return rods["time_s"] + middles_s - halves_s, rods["time_s"] + middles_s + halves_s


@frozen(eq=False, kw_only=True)
class Maze(Level):
    lasers: Table  # of LASER, by time
    rods: Table  # of ROD, one for each
    speed_m_s: float
    bpm: float  # 0 if it counts no beats
    corridor: Corridor

    @staticmethod
    def of(name: str, lasers: Table, corridor: Corridor, *, rank: int, bpm: float, speed_m_s: float) -> "Maze":
        lasers = np.sort(lasers)
        times_s = lasers["time_s"].tolist() or [0.0]
        return Maze(
            id=name,
            rank=rank,
            counts={"lasers": len(lasers)},
            first_s=times_s[0],
            last_s=times_s[-1],
            skipped=None if len(lasers) else "it has no lasers",
            lasers=lasers,
            rods=corridor.rods(lasers, speed_m_s),
            speed_m_s=speed_m_s,
            bpm=bpm,
            corridor=corridor,
        )

    def beat_at(self, time_s: float) -> float | None:
        return time_s * self.bpm / 60 if self.bpm else None

    def chords(self) -> Mapping[float, Chord]:
        """A laser is its height, side, tilt and turn."""
        return chords_of(self.lasers.tolist())

    def near(self, start_s: float, end_s: float) -> Table:
        """The numbers of the lasers that are near the player at some time between these."""
        return np.flatnonzero((self.rods["leave_s"] >= start_s) & (self.rods["enter_s"] <= end_s))
