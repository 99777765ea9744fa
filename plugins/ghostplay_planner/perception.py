"""What a player makes of the goals: how each target is read, which hand takes it, and where hazards seem to be."""

import numpy as np
from attrs import define, evolve, field

from ghostplay import STRIKE, Floats, Goals, Table
from ghostplay_planner.kernels.hands import share_out
from ghostplay_planner.kernels.reading import LEFT, RIGHT
from ghostplay_planner.sight_reader import SightReader

_MOST_SHARED = 64  # targets at a time, as the work grows with their square
MISJUDGEMENTS = 4096


def _nothing_held() -> Table:
    held = np.zeros(2, STRIKE)
    held["time_s"] = -np.inf
    return held


@define
class Perception:
    misjudged_m: Floats | None  # (hazards, 2), by id
    reader: SightReader | None  # for a player who may misread targets
    hands: dict[int, int] = field(factory=dict)  # by id, the choices that stand
    held: Table = field(factory=_nothing_held)

    def perceived(self, goals: Goals, until_s: float) -> Goals:
        """The choices up to `until_s` are final, as the hands' scripts reach that far."""
        if self.reader:
            goals = evolve(goals, strikes=self.reader.read(goals.strikes, goals.hazards))
        if LEFT | RIGHT in goals.strikes["parts"].tolist():
            goals = evolve(goals, strikes=self._shared(goals.strikes.copy(), until_s))
        if self.misjudged_m is not None:
            hazards = goals.hazards.copy()
            hazards["position"][:, :2] += self.misjudged_m[hazards["id"] % MISJUDGEMENTS]
            goals = evolve(goals, hazards=hazards)
        return goals

    def _shared(self, strikes: Table, until_s: float) -> Table:
        ids = strikes["id"].tolist()
        self.hands = {id: self.hands[id] for id in ids if id in self.hands}
        strikes["parts"] = [self.hands.get(id, parts) for id, parts in zip(ids, strikes["parts"].tolist(), strict=True)]
        undecided = np.flatnonzero([id not in self.hands for id in ids])
        for first in range(0, len(undecided), _MOST_SHARED):
            rows = undecided[first : first + _MOST_SHARED]
            shared = strikes[rows]
            share_out(shared, self.held)
            strikes[rows] = shared
            for strike in shared[shared["time_s"] <= until_s]:
                self.hands[int(strike["id"])] = int(strike["parts"])
                self.held[int(strike["parts"] == RIGHT)] = strike
        return strikes
