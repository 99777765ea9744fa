"""A player with a tool in each hand."""

import numpy as np

from ghostplay import DEMAND, GeneratorKernels, Goals, Motion, Part, Plans, Table, Turn
from ghostplay_planner.kernels.tables import LIMB, MOVE, READER, TWEAK
from ghostplay_planner.kernels.turn import PLANNED_FRAMES, Swinging, perform, propose, read
from ghostplay_planner.person import Person

_HANDS = 2
_LONGEST_KEPT_S = 15.0  # no goal's move stays in a script for so long, at the slowest pace that a person may have


class Swinger:
    """One run's memory, and its turns."""

    def __init__(self, person: Person, people: Table, sways: Table, recent: Motion, plans: int) -> None:
        now_s = float(recent.times_s[-1])
        readers = np.array([(side, -np.inf, -np.inf, 0, now_s, 0) for side in (-1, 1)], READER)
        limbs = np.zeros(len(Part), LIMB)
        limbs["place"] = recent.poses[-1, :, :3]
        limbs["aim"][Part.HEAD] = recent.poses[-1, Part.HEAD, :3]
        scripts, styles = np.zeros((_HANDS, 0), MOVE), np.zeros((_HANDS, 0, plans), TWEAK)
        times_s, poses = np.empty(PLANNED_FRAMES + 1), np.empty((plans, PLANNED_FRAMES, 3, 7), np.float32)
        drifts_m = np.zeros((_HANDS, len(times_s), 3))
        proposals = np.zeros(1, np.int64)
        self.run = Swinging(people, sways, limbs, readers, scripts, styles, times_s, poses, proposals, drifts_m)
        self.skill = person.skill if person.follows_demand else None
        self.sensitivity = person.sensitivity
        self.is_tucked = False
        self._read_s: float | None = None  # the time of the latest turn

    def propose(self, turn: Turn, goals: Goals) -> Plans:
        time_s = float(turn.recent.times_s[-1])
        if time_s != self._read_s:
            self._read(turn, goals, time_s)
        times_s, poses = propose(self.run, time_s, goals.strikes, goals.hazards, turn.rng)
        if len(poses) < len(self.run.poses) and not turn.first_plan_only:
            times_s, poses = propose(self.run, time_s, goals.strikes, goals.hazards, turn.rng)
        return Plans(times_s, poses.copy(), has_more=len(poses) < len(self.run.poses))

    def _read(self, turn: Turn, goals: Goals, time_s: float) -> None:
        strikes, hazards = goals.strikes, goals.hazards
        self.is_tucked = not len(strikes) and bool(hazards["whole_body"].any())
        self._prepare(goals, max(self.run.readers["moves"].tolist()) + 2 * len(strikes) + len(hazards) + 2)
        if self.skill is None or not len(strikes):
            demands = np.ones(len(strikes), DEMAND)
        else:
            demands = turn.demand(strikes, self.skill, self.sensitivity)
        read(self.run, time_s, strikes, demands, hazards, turn.rng)
        self._read_s = time_s

    def kernels(self, goals: Goals) -> GeneratorKernels:
        """For a whole level, none of whose hazards is for the whole body."""
        for_hands = goals.hazards["parts"] >> Part.LEFT != 0
        due_s = np.sort(np.r_[goals.strikes["time_s"], goals.hazards["time_s"][for_hands]])
        most = (due_s.searchsorted(due_s + _LONGEST_KEPT_S) - np.arange(len(due_s))).max(initial=0)
        self._prepare(goals, 3 * int(most) + 8)  # a rest may follow each, and the room for one is held
        return GeneratorKernels(
            memory=self.run,
            goals=goals,
            skill=self.skill,
            sensitivity=self.sensitivity,
            proposes_lazily=len(self.run.poses) > 1,
            read=read,
            propose=propose,
            perform=perform,
        )

    def _prepare(self, goals: Goals, moves: int) -> None:
        run = self.run
        run.people["tool_m"], run.people["is_tucked"] = goals.tool_length_m, self.is_tucked
        if (held := run.scripts.shape[1]) < moves:
            scripts = np.zeros((_HANDS, held + moves), MOVE)
            scripts.view(np.uint8)[:, : held * MOVE.itemsize] = run.scripts.view(np.uint8)  # field by field is slow
            self.run = run._replace(scripts=scripts, styles=np.empty((*scripts.shape, len(run.poses)), TWEAK))
