"""A rule-based fencer, who chooses between blocking, attacking and waiting from what they have had time to see.

The game describes the opponent in `goals`, which has two tables. A block says where to hold the sword to stop a coming
attack. An opening is a place to attack, whose `promise` runs from 0 (sure to be parried) to 1 (unguarded). The player
attacks a promising opening at once. With none, they make an occasional trial attack, called a probe.

A grip is the sword's pose as five numbers: the leading hand's position, and the x and y of the blade's tilt. Between
actions the player returns to a waiting grip, the guard. `person` holds the player's skill settings, in which a "spread"
is a standard deviation. Integer times are frame numbers.
"""

import math

import numpy as np
from attrs import define, field

from ghostplay import Floats, Goals, Row, Table
from ghostplay_planner.kernels.records import FRAME_S
from ghostplay_planner.two_handed.moves import Moves, Swing

_MIN_PROMISE = 0.5  # an opening this promising is attacked at once; others get only an occasional probe
_PROBE_INTERVAL = 2, 7  # the range of the wait before a probe, in reaction times
_REACTION_LOG_SD = 0.15
_TIME_SCALE_LOG_SD = 0.25
_MIN_LEAD_S = 0.06  # an attack must land this long before the opponent's to pre-empt it
_GLIMPSE_S = 0.4  # with longer than this to watch an attack come, the player judges its position better
_BLOCK_HOLD_S = 0.12  # how long a block is held after the attack is due
_RECOVERY_TIME_SCALE = 1.5  # the return to the guard takes this multiple of the shortest possible time
_LOG_ODDS_PER_RADIAN = 2.0  # an opening is less likely to be chosen the farther the blade is from its wind-up


@define
class Tactics:
    """The player's decisions during one duel.

    Attributes:
        moves: Builds the sword's path for each swing, block and transition.
        rng: The source of the reaction times, choices and errors.
        current_frame: The last frame played.
        grips: (frames, 5): the grip for `current_frame`, and those that are planned after it.
    """

    moves: Moves
    rng: np.random.Generator
    current_frame: int
    grips: Floats
    _commit_frame: int = field(default=0, init=False)  # from this frame, the latest attack cannot be aborted
    _impact_frame: int = field(default=0, init=False)  # when the latest attack lands
    _idle_frame: int = field(default=0, init=False)  # when the latest move ends
    _probe_frame: int = field(default=0, init=False)  # the earliest frame for the next probe
    _noticed_s: dict[tuple[str, int], float] = field(factory=dict, init=False)  # by each goal's kind and id
    _last_block_id: int = field(default=-1, init=False)  # of the last block that was planned

    def advance_to(self, end_frame: int, goals: Goals) -> Floats:
        """Act on the goals, and return the grips from the current frame to `end_frame`, which becomes current.

        The player first considers an attack. They then plan the first block that they have not planned yet, if they
        notice it before `end_frame`.
        """
        self._notice_goals(goals)
        block = next((block for block in goals.blocks if block["id"] != self._last_block_id), None)
        if block is not None and self._noticed_frame("blocks", block) >= end_frame:
            block = None
        if len(goals.openings):
            self._consider_attack(goals.openings, end_frame, block)
        if block is not None:
            self._plan_block(block, end_frame)
        played = self._grips_through(end_frame)
        self.grips = self.grips[min(end_frame - self.current_frame, len(self.grips) - 1) :]
        self.current_frame = end_frame
        return played

    def _notice_goals(self, goals: Goals) -> None:
        """Sample when each new goal is noticed, and forget those that are gone."""
        noticed_s = {}
        for kind, table in ("blocks", goals.blocks), ("openings", goals.openings):
            for id, seen_s in table[["id", "seen_s"]].tolist():
                noticed_s[kind, id] = self._noticed_s.get((kind, id)) or seen_s + self._sample_reaction_s()
        self._noticed_s = noticed_s

    def _consider_attack(self, openings: Table, end_frame: int, threat: Row | None) -> None:
        """Plan an attack on one of the most promising openings, if the attack can start before `end_frame`.

        The attack starts once the player has noticed the opening and finished their latest action. A probe also waits
        for `_probe_frame`. Among equally promising openings, a real attack favours those whose wind-up is near the
        blade.

        `threat` is the block for an incoming attack that the player has noticed, if any. The player then attacks only
        if the opening is promising and their own attack would land first.
        """
        best = openings[openings["promise"] == openings["promise"].max()]
        is_promising = best[0]["promise"] >= _MIN_PROMISE
        noticed_frame = self._noticed_frame("openings", best[0])
        start_frame = max(noticed_frame, self._idle_frame, 0 if is_promising else self._probe_frame)
        if start_frame >= end_frame or (threat is not None and not is_promising):
            return
        grip = self._grips_through(start_frame)[-1]
        angles_to_wind_up = np.hypot(*(grip[3:] + best["direction"][:, :2]).T)
        # Sample from a softmax by the Gumbel-max trick. A probe is uniform.
        scores = self.rng.gumbel(size=len(best)) - _LOG_ODDS_PER_RADIAN * angles_to_wind_up * is_promising
        opening = best[int(np.argmax(scores))]
        time_scale = math.exp(self.rng.normal(0, _TIME_SCALE_LOG_SD))
        swing = self._sample_swing(opening, time_scale)
        wind_up = self.moves.transition(grip, swing.grips[0], time_scale)
        commit_frame = start_frame + len(wind_up)
        impact_frame = commit_frame + swing.frames_to_target
        if threat is None or _lands_first(impact_frame, threat):
            self._commit_frame = commit_frame
            self._impact_frame = impact_frame
            self._replan(start_frame, wind_up, swing.grips)

    def _sample_swing(self, opening: Row, time_scale: float) -> Swing:
        """Return a swing at an opening, with random errors in aim and direction. `time_scale` stretches its time."""
        person = self.moves.person
        x, y, _ = opening["direction"]
        target = opening["position"] + self.rng.normal(0, person.aim_spread_m, 3) * (1, 1, 0)
        heading = math.atan2(y, x) + math.radians(self.rng.normal(0, person.angle_spread_deg))
        return self.moves.swing(target, heading, time_scale)

    def _plan_block(self, block: Row, end_frame: int) -> None:
        """Plan a block, if it can start before `end_frame`.

        The block waits for the player's own attack to land, if that attack cannot be aborted or will land first.

        The sword moves to the block's position, with an error, and stays until just after the opponent's attack is due.
        The error is smaller the longer the player can watch that attack come.
        """
        start_frame = self._noticed_frame("blocks", block)
        is_attacking = start_frame < self._impact_frame
        if is_attacking and (start_frame >= self._commit_frame or _lands_first(self._impact_frame, block)):
            start_frame = self._impact_frame + 1
        if start_frame >= end_frame:
            return
        person = self.moves.person
        watch_s = max(block["time_s"] - start_frame * FRAME_S, _GLIMPSE_S)
        judgement_sd_m = person.dodge_spread_m * _GLIMPSE_S / watch_s
        position = block["position"] + self.rng.normal(0, math.hypot(person.aim_spread_m, judgement_sd_m), 3)
        grip = self._grips_through(start_frame)[-1]
        approach = self.moves.transition(grip, self.moves.block(position, block["across"], grip))
        release_frame = round((block["time_s"] + _BLOCK_HOLD_S) / FRAME_S)
        hold = approach[-1:].repeat(max(release_frame - start_frame - len(approach), 0), axis=0)
        self._last_block_id = int(block["id"])
        self._impact_frame = min(self._impact_frame, start_frame)
        self._replan(start_frame, approach, hold)

    def _replan(self, start_frame: int, *segments: Floats) -> None:
        """Replace the grips after `start_frame` with these segments, followed by a return to the guard.

        This also sets when the player is next free to attack, and samples the earliest frame for the next probe.
        """
        grips = np.concatenate([self._grips_through(start_frame), *segments])
        self._idle_frame = self.current_frame + len(grips) - 1
        self.grips = np.concatenate([grips, self.moves.transition(grips[-1], self.moves.guard, _RECOVERY_TIME_SCALE)])
        wait_s = self.rng.uniform(*_PROBE_INTERVAL) * self.moves.person.reaction_s
        self._probe_frame = self._idle_frame + round(wait_s / FRAME_S)

    def _grips_through(self, frame: int) -> Floats:
        """Return the planned grips from the current frame through `frame`, repeating the last one as needed."""
        return self.grips.take(range(frame - self.current_frame + 1), axis=0, mode="clip")

    def _noticed_frame(self, kind: str, goal: Row) -> int:
        """Return the first frame, from the current one on, in which the player can act on a goal."""
        return max(round(self._noticed_s[kind, int(goal["id"])] / FRAME_S), self.current_frame)

    def _sample_reaction_s(self) -> float:
        return self.moves.person.reaction_s * math.exp(self.rng.normal(0, _REACTION_LOG_SD))


def _lands_first(impact_frame: int, block: Row) -> bool:
    """Return whether the player's attack would land safely before the incoming attack that `block` describes."""
    return bool(impact_frame * FRAME_S + _MIN_LEAD_S < block["time_s"])
