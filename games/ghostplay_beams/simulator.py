"""The rules of BEAMS: each laser that touches no part of the body earns a point."""

import numpy as np
from attrs import define, frozen

from ghostplay import TARGET, Floats, Judgement, Level, Motion, Outcomes, Plans, Player, Result, Simulator, State, Table
from ghostplay_beams.body import Capsules, capsules_from_body, infer_capsules
from ghostplay_beams.collision import closest_approaches
from ghostplay_beams.maze import Corridor, Maze

_MAX_CLEARANCE_M = 0.2  # a wider gap earns no more reward


@define(eq=False, kw_only=True)
class BeamsState(State):
    """A play in progress."""

    level: Maze
    nearest: Floats  # (lasers, 2): the minimum gap so far and its time; infinite until the laser comes near
    has_started: bool = False

    def nearest_after(self, indices: Table, times_s: Floats, body: Capsules) -> Floats:
        """Return what some rows of `nearest` would be after the body's frames, without changing the state."""
        previous_s = self.time_s if self.has_started else times_s[0]
        times_s = np.r_[previous_s, times_s].astype(float)
        closest = closest_approaches(self.level.segments[indices], self.level.speed_m_s, times_s, body)
        closest[:, 0] -= self.level.corridor.laser_radius_m
        is_closer = closest[:, :1] < self.nearest[indices, :1]
        return np.where(is_closer, closest, self.nearest[indices])


@frozen
class Rules(Simulator[BeamsState]):
    """Tests the lasers against the player's body.

    The reward terms are `score`, the fraction of the nearby lasers that are dodged, and `clearance`, in metres.
    """

    def start(self, level: Level, player: Player) -> BeamsState:
        """Start with no laser near."""
        maze = Maze.expect(level)
        return BeamsState(level=maze, player=player, nearest=np.full((len(maze.lasers), 2), np.inf))

    def evaluate(self, state: BeamsState, plans: Plans) -> Outcomes:
        """Score each plan with the body inferred from its head and hands."""
        indices = state.level.nearby_lasers(float(plans.times_s[0]), float(plans.times_s[-1]))
        starts, ends, radii_m = infer_capsules(plans.poses, state.player.height_m)
        bodies = [Capsules(starts[plan], ends[plan], radii_m) for plan in range(len(plans))]
        gaps_m = np.array([state.nearest_after(indices, plans.times_s, body)[:, 0] for body in bodies])
        touched_fractions = (gaps_m <= 0).sum(axis=1) / max(len(indices), 1)
        return Outcomes({"score": 1 - touched_fractions, "clearance": gaps_m.min(axis=1, initial=_MAX_CLEARANCE_M)})

    def advance(self, state: BeamsState, motion: Motion) -> None:
        """Play the frames with the tracker's body, or with an inferred one if the motion has none."""
        if not len(motion):
            return
        indices = state.level.nearby_lasers(float(motion.times_s[0]), float(motion.times_s[-1]))
        body = capsules_from_body(motion.body) if motion.body else infer_capsules(motion.poses, state.player.height_m)
        state.nearest[indices] = state.nearest_after(indices, motion.times_s, body)
        state.time_s = float(motion.times_s[-1])
        state.has_started = True
        state.done = state.time_s > state.level.segments["leave_s"].max(initial=0)

    def result(self, state: BeamsState) -> Result:
        """Judge every laser. One that has not yet passed counts as a miss."""
        segments = state.level.segments
        gaps_m, nearest_s = state.nearest.T
        is_touched = gaps_m <= 0
        has_passed = np.isfinite(gaps_m) & (segments["time_s"] <= state.time_s)

        targets = np.zeros(len(segments), TARGET)
        targets["time_s"] = segments["time_s"]
        targets["max_points"] = 1
        targets["points"] = has_passed & ~is_touched
        targets["judged_s"] = np.where(is_touched, nearest_s, segments["leave_s"])
        targets["judgement"] = np.select([is_touched, has_passed], [Judgement.BAD, Judgement.GOOD], Judgement.MISS)

        energy = _energy_curve(targets, state.level.corridor)
        return Result(
            score=float(targets["points"].sum()),
            max_score=len(targets),
            targets=targets,
            energy=energy,
            failed_s=next((time_s for time_s, value in energy.tolist() if value == 0), None),
        )


def _energy_curve(targets: Table, corridor: Corridor) -> Floats:
    """Return (targets + 1, 2): the time and the energy at the start and after each laser."""
    energies = [1.0]
    for change in np.where(targets["points"], corridor.clearing_earns, -corridor.touch_costs).tolist():
        energy = round(energies[-1] + change, 9)  # so that five touches of 0.2 give exactly 0
        energies.append(min(max(energy, 0), 1))
    return np.column_stack([np.r_[0, targets["time_s"]], energies])
