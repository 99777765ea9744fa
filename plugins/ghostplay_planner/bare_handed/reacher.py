"""The reach planner's turns."""

import numpy as np

from ghostplay import DEMAND, Floats, Goals, Part, Plans, Table, Turn
from ghostplay_planner.bare_handed.keys import Keys
from ghostplay_planner.bare_handed.render import head_places, render_reach
from ghostplay_planner.kernels.head import steer_head
from ghostplay_planner.kernels.tables import LIMB
from ghostplay_planner.person import Person


class Reacher:
    def __init__(self, person: Person, people: Table, turn: Turn) -> None:
        self._person, self._people, self._limbs = person, people, np.zeros((3, 1), LIMB)
        self._limbs["place"][:, 0] = self._limbs["aim"][:, 0] = turn.recent.poses[-1, :, :3]
        head = turn.player.standing().poses[0, Part.HEAD, :3].astype(float)
        self._keys = Keys(person, head, turn.player.height_m, turn.rng)

    def play(self, turn: Turn, goals: Goals, times_s: Floats) -> Plans:
        """One plan, errors and all: there is only one way to be at a place. `times_s` starts with the last frame's."""

        def demand(touches: Table) -> Table:
            if len(touches) and self._person.follows_demand:
                return turn.demand(touches, self._person.skill, self._person.sensitivity)
            return np.ones(len(touches), DEMAND)

        self._keys.read(goals, times_s[0], demand)
        poses = np.empty((1, len(times_s) - 1, 3, 7), np.float32)
        liked = head_places(self._keys.table(Part.HEAD), self._people, times_s)
        steer_head(liked, goals.hazards, self._limbs[Part.HEAD], self._people, times_s, poses[0])
        for hand, side in (Part.LEFT, -1.0), (Part.RIGHT, 1.0):
            render_reach(self._keys.table(hand), self._limbs[hand], self._people, side, times_s, poses[0])
        return Plans(times_s[1:], poses)
