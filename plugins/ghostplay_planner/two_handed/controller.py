"""Playing each turn of the fencing planner: the tactics give the sword's desired path, which becomes poses."""

import numpy as np

from ghostplay import Part, Plans, Table, Turn
from ghostplay_planner.kernels.records import FRAME_S, LIMB
from ghostplay_planner.person import Person
from ghostplay_planner.two_handed.moves import Moves
from ghostplay_planner.two_handed.render import render_grips
from ghostplay_planner.two_handed.tactics import Tactics

_FAST_REACTION_FRACTION = 0.75  # few reactions take less than this fraction of the usual time


class FencingController:
    """One run of a player with a sword in both hands, who starts by raising it to the guard position.

    A turn lasts one fast reaction time, so nothing that happens during it could have changed the player's motion.
    """

    def __init__(self, person: Person, person_table: Table, turn: Turn) -> None:
        moves = Moves(person, turn.player, turn.observation.goals.tool_length_m)
        dominant_hand = Part.LEFT if turn.player.left_handed else Part.RIGHT
        position = turn.recent.poses[-1, dominant_hand, :3]
        self._person_table = person_table
        self._guard = moves.guard
        self._limb_table = np.zeros(1, LIMB)
        self._limb_table["position"] = position
        self._frames_per_turn = max(round(_FAST_REACTION_FRACTION * person.reaction_s / FRAME_S), 1)
        to_guard = moves.transition(np.r_[position, 0, 0], moves.guard, time_scale=2)
        current_frame = round(float(turn.recent.times_s[-1]) / FRAME_S)
        self._tactics = Tactics(moves, turn.rng, current_frame, to_guard)

    def play(self, turn: Turn) -> Plans:
        """Return a single plan with the player's errors in it. A move outlasts a turn, so plans cannot be compared."""
        start = self._tactics.current_frame
        grips = self._tactics.advance_to(start + self._frames_per_turn, turn.observation.goals)
        poses = np.empty((1, self._frames_per_turn, 3, 7), np.float32)
        render_grips(grips, self._guard, self._limb_table, self._person_table, poses[0])
        return Plans((start + np.arange(1, self._frames_per_turn + 1)) * FRAME_S, poses)
