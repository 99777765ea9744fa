"""A generator that scores well with motion that no body can make."""

import attrs

import ghostplay
from ghostplay import Motion, Part


@attrs.frozen
class Teleporting(ghostplay.Generator):
    """Play as the elite planner does, but flick the left hand 1.6 m away for one frame of each chunk."""

    goal_kinds = ("strikes", "hazards")

    def start(self, player, rng):
        planner = ghostplay.component("generator", "planner", player="elite")
        return planner, planner.start(player, rng)

    def propose(self, turn):
        planner, memory = turn.memory
        return planner.propose(attrs.evolve(turn, memory=memory))

    def perform(self, turn, plans, choice):
        planner, memory = turn.memory
        chunk = planner.perform(attrs.evolve(turn, memory=memory), plans, choice)
        poses = chunk.poses.copy()
        poses[1, Part.LEFT, 1] += 1.6
        return Motion(chunk.times_s, poses)
