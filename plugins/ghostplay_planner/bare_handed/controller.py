"""Playing each turn of the reach planner: new goals become keyframes, and keyframes become poses."""

import numpy as np

from ghostplay import DEMAND, Floats, Goals, Part, Plans, Table, Turn
from ghostplay_planner.bare_handed.keyframes import KeyframePlanner
from ghostplay_planner.bare_handed.render import preferred_head_positions, render_hand
from ghostplay_planner.kernels.head import steer_head
from ghostplay_planner.kernels.records import LIMB
from ghostplay_planner.person import Person


class ReachController:
    """One run of a player with bare hands, starting from the turn's last pose."""

    def __init__(self, person: Person, person_table: Table, turn: Turn) -> None:
        self._person = person
        self._person_table = person_table
        self._limbs = np.zeros((len(Part), 1), LIMB)  # a one-row table for each part
        positions = turn.recent.poses[-1, :, :3]
        self._limbs["position"][:, 0] = positions
        self._limbs["orientation"][Part.HEAD, 0] = positions[Part.HEAD]  # the head keeps its goal in this field
        upright_head = turn.player.standing().poses[0, Part.HEAD, :3].astype(float)
        self._keyframes = KeyframePlanner(person, upright_head, turn.player.height_m, turn.rng)

    def play(self, turn: Turn, goals: Goals, times_s: Floats) -> Plans:
        """Return a single plan with the player's errors in it, as a touch leaves nothing to choose between.

        Args:
            turn: Gives access to the difficulty model.
            goals: Those in view, as the player perceives them.
            times_s: (frames + 1,), starting with the last frame played.
        """

        def get_demands(touches: Table) -> Table:
            if len(touches) and self._person.uses_difficulty_model:
                return turn.demand(touches, self._person.skill, self._person.sensitivity)
            return np.ones(len(touches), DEMAND)

        self._keyframes.update(goals, times_s[0], get_demands)
        poses = np.empty((1, len(times_s) - 1, 3, 7), np.float32)
        preferred = preferred_head_positions(self._keyframes.to_table(Part.HEAD), self._person_table, times_s)
        steer_head(preferred, goals.hazards, self._limbs[Part.HEAD], self._person_table, times_s, poses[0])
        for hand, side in (Part.LEFT, -1.0), (Part.RIGHT, 1.0):
            render_hand(self._keyframes.to_table(hand), self._limbs[hand], self._person_table, side, times_s, poses[0])
        return Plans(times_s[1:], poses)
