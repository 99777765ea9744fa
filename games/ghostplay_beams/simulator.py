"""The rules of BEAMS: each laser that touches no part of the body earns a point.

A `Maze` is one level, and its segments are the parts of its lasers inside the corridor that the player stands in. The
body is a set of capsules. A plan is a candidate motion of the head and hands for the next second or so. Energy is the
player's life bar.
"""

import numpy as np
from attrs import define, frozen

from ghostplay import TARGET, Floats, Judgement, Level, Motion, Outcomes, Plans, Player, Result, Simulator, State, Table
from ghostplay_beams.body import Capsules, capsules_from_body, infer_capsules
from ghostplay_beams.collision import closest_approaches
from ghostplay_beams.maze import Corridor, Maze

_MAX_CLEARANCE_M = 0.2  # a wider gap earns no more reward


@define(eq=False, kw_only=True)
class BeamsState(State):
    """The state of one attempt at a level."""

    level: Maze
    nearest: Floats  # (lasers, 2): the least gap to the body so far, and its time; infinite until the laser is near
    has_started: bool = False  # whether any frame has been played

    def nearest_after(self, indices: Table, times_s: Floats, body: Capsules) -> Floats:
        """Return the rows of `nearest` for the lasers at `indices`, as they would be after these frames of the body.

        The state is not changed.
        """
        previous_s = self.time_s if self.has_started else times_s[0]
        times_s = np.r_[previous_s, times_s].astype(float)
        closest = closest_approaches(self.level.segments[indices], self.level.speed_m_s, times_s, body)
        closest[:, 0] -= self.level.corridor.laser_radius_m
        is_closer = closest[:, :1] < self.nearest[indices, :1]
        return np.where(is_closer, closest, self.nearest[indices])


@frozen
class Rules(Simulator[BeamsState]):
    """Tests the lasers against the player's body.

    Each plan gets two rewards: `score`, the fraction of the nearby lasers that it dodges, and `clearance`, its smallest
    gap to a laser in metres.
    """

    def start(self, level: Level, player: Player) -> BeamsState:
        """Return the initial state, in which no laser has come near."""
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
        """Play a motion, and record each laser's closest approach and whether the level has ended.

        A motion may come with a simulated skeleton, `motion.body`. Otherwise the body is inferred from the head and
        hands.
        """
        if not len(motion):
            return
        indices = state.level.nearby_lasers(float(motion.times_s[0]), float(motion.times_s[-1]))
        body = capsules_from_body(motion.body) if motion.body else infer_capsules(motion.poses, state.player.height_m)
        state.nearest[indices] = state.nearest_after(indices, motion.times_s, body)
        state.time_s = float(motion.times_s[-1])
        state.has_started = True
        state.done = state.time_s > state.level.segments["leave_s"].max(initial=0)

    def result(self, state: BeamsState) -> Result:
        """Return the score, the energy over time, and a row of `targets` for each laser.

        A laser's judgement is BAD if it touched the body, GOOD if it passed without touching, and MISS if it has yet to
        pass. The player fails when the energy first reaches 0.
        """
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
    """Return a (lasers + 1, 2) array of (time, energy), at the start and after each laser.

    The energy starts at 1, and stays between 0 and 1. It rises for each laser that earned its point, and falls for any
    other.
    """
    energies = [1.0]
    for change in np.where(targets["points"], corridor.clearing_earns, -corridor.touch_costs).tolist():
        energy = round(energies[-1] + change, 9)  # so that five touches of 0.2 give exactly 0
        energies.append(min(max(energy, 0), 1))
    return np.column_stack([np.r_[0, targets["time_s"]], energies])
