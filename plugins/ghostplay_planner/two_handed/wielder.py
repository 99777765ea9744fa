"""The fencing planner's turns."""

import numpy as np

from ghostplay import Part, Plans, Table, Turn
from ghostplay_planner.kernels.tables import FRAME_S, LIMB
from ghostplay_planner.person import Person
from ghostplay_planner.two_handed.moves import Moves
from ghostplay_planner.two_handed.render import render_grips
from ghostplay_planner.two_handed.tactics import Tactics

_QUICKEST = 0.75  # few reactions take less than this share of the usual time


class Wielder:
    """A turn lasts one quick reaction, so nothing that happens during it could have changed it."""

    def __init__(self, person: Person, people: Table, turn: Turn) -> None:
        moves = Moves(person, turn.player, turn.observation.goals.tool_length_m)
        self._people, self._guard, self._limb = people, moves.guard, np.zeros(1, LIMB)
        self._frames = max(round(_QUICKEST * person.reaction_s / FRAME_S), 1)
        self._limb["place"] = place = turn.recent.poses[-1, Part.LEFT if turn.player.left_handed else Part.RIGHT, :3]
        grips = moves.shift(np.r_[place, 0, 0], moves.guard, slowness=2)
        self._tactics = Tactics(moves, turn.rng, round(float(turn.recent.times_s[-1]) / FRAME_S), grips)

    def play(self, turn: Turn) -> Plans:
        """One plan, errors and all: what a move comes to lies beyond the turn, so a selector could not tell."""
        now, poses = self._tactics.now, np.empty((1, self._frames, 3, 7), np.float32)
        grips = self._tactics.grips_until(now + self._frames, turn.observation.goals)
        render_grips(grips, self._guard, self._limb, self._people, poses[0])
        return Plans((now + np.arange(1, self._frames + 1)) * FRAME_S, poses)
