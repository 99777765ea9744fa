"""Choosing between a block, a strike and waiting, from what a person has had time to see."""

import math

import numpy as np
from attrs import define, field

from ghostplay import Floats, Goals, Row, Table
from ghostplay_planner.kernels.tables import FRAME_S
from ghostplay_planner.two_handed.moves import Moves, Swing

_PROMISING = 0.5  # such an opening is taken at once; the others only to test the guard
_PATIENCE = 2, 7  # reaction times between such tests
_REACTION_SPREAD, _PACE_SPREAD = 0.15, 0.25  # of their logarithms
_SAFE_LEAD_S = 0.06  # a strike must land this long before a blow that it is to forestall
_GLIMPSE_S = 0.4  # with longer than this to watch a blow come, a person corrects where they meet it
_HELD_S = 0.12  # a block outlasts its time by this much
_UNHURRIED = 1.5  # the way back to the guard takes this many times as long as it must
_FAR_TO_GO = 2.0  # the odds of taking an opening fall by e to this power for each radian to its wind-up


@define
class Tactics:
    """One run's intentions. Times are in frames."""

    moves: Moves
    rng: np.random.Generator
    now: int  # the frame just played
    grips: Floats  # (frames, 5): the one for `now`, and those that are intended after it
    swings_at: int = 0  # the last strike can be called off until here,
    lands_at: int = 0  # and after here
    free_at: int = 0
    tests_at: int = 0
    _noticed_s: dict[tuple[str, int], float] = field(factory=dict)
    _blocked: int = -1  # the id of the last block

    def grips_until(self, end: int, goals: Goals) -> Floats:
        """Act on the goals, and return the grips from `now` to the frame `end`, which becomes `now`."""
        seen = {"blocks": goals.blocks, "openings": goals.openings}
        ids = {(kind, id): at for kind, one in seen.items() for id, at in one[["id", "seen_s"]].tolist()}
        self._noticed_s = {key: self._noticed_s.get(key) or at_s + self._reaction_s() for key, at_s in ids.items()}
        block = next((one for one in goals.blocks if one["id"] != self._blocked), None)
        noticed = math.inf if block is None else self._noticed("blocks", block)
        if len(goals.openings):
            self._consider(goals.openings, end, block if noticed < end else None)
        if block is not None and noticed < end:
            self._block(block, int(noticed), end)
        played = self._through(end)
        self.now, self.grips = end, self.grips[min(end - self.now, len(self.grips) - 1) :]
        return played

    def _consider(self, openings: Table, end: int, block: Row | None) -> None:
        """Under a threat, only a strike that would land first is made."""
        best = openings[openings["promise"] == openings["promise"].max()]
        is_promising = best[0]["promise"] >= _PROMISING
        start = max(self._noticed("openings", best[0]), self.free_at, 0 if is_promising else self.tests_at)
        if start >= end or (block is not None and not is_promising):
            return
        grip = self._through(start)[-1]
        to_go = np.hypot(*(grip[3:] + best["direction"][:, :2]).T)
        chosen = best[int(np.argmax(self.rng.gumbel(size=len(best)) - _FAR_TO_GO * to_go * is_promising))]
        swing = self._swing(chosen, slowness := math.exp(self.rng.normal(0, _PACE_SPREAD)))
        wind_up = self.moves.shift(grip, swing.grips[0], slowness)
        swings_at = start + len(wind_up)
        if block is None or _lands_first(swings_at + swing.frames_to_target, block):
            self.swings_at, self.lands_at = swings_at, swings_at + swing.frames_to_target
            self._intend(start, wind_up, swing.grips)

    def _swing(self, opening: Row, slowness: float) -> Swing:
        person, (x, y, _) = self.moves.person, opening["direction"]
        target = opening["position"] + self.rng.normal(0, person.aim_spread_m, 3) * (1, 1, 0)
        heading = math.atan2(y, x) + math.radians(self.rng.normal(0, person.angle_spread_deg))
        return self.moves.swing(target, heading, slowness)

    def _block(self, block: Row, start: int, end: int) -> None:
        if start < self.lands_at and (start >= self.swings_at or _lands_first(self.lands_at, block)):
            start = self.lands_at + 1
        if start >= end:
            return
        grip, person = self._through(start)[-1], self.moves.person
        misjudged_m = person.dodge_spread_m * _GLIMPSE_S / max(block["time_s"] - start * FRAME_S, _GLIMPSE_S)
        place = block["position"] + self.rng.normal(0, math.hypot(person.aim_spread_m, misjudged_m), 3)
        way = self.moves.shift(grip, self.moves.block(place, block["across"], grip))
        held = max(round((block["time_s"] + _HELD_S) / FRAME_S) - start - len(way), 0)
        self._blocked, self.lands_at = int(block["id"]), min(self.lands_at, start)
        self._intend(start, way, way[-1:].repeat(held, axis=0))

    def _intend(self, start: int, *pieces: Floats) -> None:
        """Replace all that was to come after the frame `start`. Every move ends at the guard, if nothing follows."""
        grips = np.concatenate([self._through(start), *pieces])
        self.free_at = self.now + len(grips) - 1
        self.grips = np.concatenate([grips, self.moves.shift(grips[-1], self.moves.guard, _UNHURRIED)])
        self.tests_at = self.free_at + round(self.rng.uniform(*_PATIENCE) * self.moves.person.reaction_s / FRAME_S)

    def _through(self, frame: int) -> Floats:
        return self.grips.take(range(frame - self.now + 1), axis=0, mode="clip")

    def _noticed(self, kind: str, goal: Row) -> int:
        return max(round(self._noticed_s[kind, int(goal["id"])] / FRAME_S), self.now)

    def _reaction_s(self) -> float:
        return self.moves.person.reaction_s * math.exp(self.rng.normal(0, _REACTION_SPREAD))


def _lands_first(frame: int, block: Row) -> bool:
    return bool(frame * FRAME_S + _SAFE_LEAD_S < block["time_s"])
