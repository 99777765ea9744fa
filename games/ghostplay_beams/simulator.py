"""BEAMS in the Simulator role."""

import itertools

import numpy as np
from attrs import define, frozen

from ghostplay import TARGET, Floats, Judgement, Level, Motion, Outcomes, Plans, Player, Result, Simulator, State, Table
from ghostplay_beams.body import Capsules, inferred, tracked
from ghostplay_beams.contact import nearest
from ghostplay_beams.maze import Maze

_AMPLE_M = 0.2


@define(eq=False, kw_only=True)
class Heist(State):
    level: Maze
    nearest: Floats  # (lasers, 2): the least gap so far, and when; infinite for one that has not come
    has_begun: bool = False

    def met(self, lasers: Table, times_s: Floats, body: Capsules) -> Floats:
        """What `nearest` would hold for these lasers after some more frames."""
        times_s = np.r_[self.time_s if self.has_begun else times_s[0], times_s].astype(float)
        found = nearest(self.level.rods[lasers], self.level.speed_m_s, times_s, body)
        found[:, 0] -= self.level.corridor.laser_radius_m
        return np.where(found[:, :1] < self.nearest[lasers, :1], found, self.nearest[lasers])


@frozen
class Rules(Simulator[Heist]):
    """The reward terms are `score`, the share of the near lasers that are cleared, and `clearance`, in metres."""

    def start(self, level: Level, player: Player) -> Heist:
        maze = Maze.expect(level)
        return Heist(level=maze, player=player, nearest=np.full((len(maze.lasers), 2), np.inf))

    def evaluate(self, state: Heist, plans: Plans) -> Outcomes:
        lasers = state.level.near(*plans.times_s[[0, -1]].tolist())
        starts, ends, radii_m = inferred(plans.poses, state.player.height_m)
        bodies = (Capsules(*limbs, radii_m) for limbs in zip(starts, ends, strict=True))
        gaps_m = np.array([state.met(lasers, plans.times_s, body)[:, 0] for body in bodies])  # (plans, lasers)
        touched = (gaps_m <= 0).sum(axis=1) / max(len(lasers), 1)
        return Outcomes({"score": 1 - touched, "clearance": gaps_m.min(axis=1, initial=_AMPLE_M)})

    def advance(self, state: Heist, motion: Motion) -> None:
        if not len(motion):
            return
        lasers = state.level.near(*motion.times_s[[0, -1]].tolist())
        body = tracked(motion.body) if motion.body else inferred(motion.poses, state.player.height_m)
        state.nearest[lasers] = state.met(lasers, motion.times_s, body)
        state.time_s, state.has_begun = float(motion.times_s[-1]), True
        state.done = state.time_s > state.level.rods["leave_s"].max(initial=0)

    def result(self, state: Heist) -> Result:
        """A laser that has not yet passed is lost."""
        maze, (gaps_m, nearest_s) = state.level, state.nearest.T
        is_touched, is_past = gaps_m <= 0, np.isfinite(gaps_m) & (maze.rods["time_s"] <= state.time_s)
        targets = np.zeros(len(maze.lasers), TARGET)
        targets["time_s"], targets["max_points"], targets["points"] = maze.rods["time_s"], 1, is_past & ~is_touched
        targets["judged_s"] = np.where(is_touched, nearest_s, maze.rods["leave_s"])
        targets["judgement"] = np.select([is_touched, is_past], [Judgement.BAD, Judgement.GOOD], Judgement.MISS)
        energy = _energy(targets, maze)
        return Result(
            score=float(targets["points"].sum()),
            max_score=len(targets),
            targets=targets,
            energy=energy,
            failed_s=next(iter(energy[energy[:, 1] == 0, 0].tolist()), None),
        )


def _energy(targets: Table, maze: Maze) -> Floats:
    changes = np.where(targets["points"], maze.corridor.clearing_earns, -maze.corridor.touch_costs).tolist()
    levels = itertools.accumulate(changes, lambda level, change: min(max(round(level + change, 9), 0), 1), initial=1.0)
    return np.column_stack([np.r_[0, targets["time_s"]], list(levels)])
