"""The `rules` simulator."""

import functools
from collections.abc import Mapping

import numpy as np
from attrs import define, field, frozen

from ghostplay import Level, Motion, Outcomes, Plans, Player, Result, Simulator, SimulatorKernels, State
from ghostplay_beatsaber.course.layout import Course, lay_out
from ghostplay_beatsaber.rules.kernels import TERMS, Fixtures, Progress, advance, evaluate
from ghostplay_beatsaber.rules.record import record
from ghostplay_beatsaber.rules.tables import CUT, FRAME


@define(eq=False, kw_only=True)
class RulesState(State):
    course: Course
    progress: Progress
    played: list[Motion] = field(factory=list)


@frozen
class Rules(Simulator[RulesState]):
    """Score as the game does. The reward terms are `score`, `bombs` and `obstacles`."""

    def start(self, level: Level, player: Player) -> RulesState:
        course = lay_out(level, player)
        (reached_s, _), pace = course.block_spans_s, (float(course.speed), float(course.end_s))
        fixtures = Fixtures(course.blocks, reached_s, course.slabs, *course.slab_spans_s, *pace)
        progress = Progress(fixtures, np.zeros(len(course.blocks), CUT), np.zeros(0, FRAME), 0, 0)
        return RulesState(level=level, player=player, course=course, progress=progress)

    def evaluate(self, state: RulesState, plans: Plans) -> Outcomes:
        return Outcomes(dict(zip(TERMS, evaluate(state.progress, plans.times_s, plans.poses), strict=True)))

    def advance(self, state: RulesState, motion: Motion) -> None:
        if len(motion):
            state.progress, state.done = advance(state.progress, motion.times_s, motion.poses)
            state.played.append(motion)
            state.time_s = float(motion.times_s[-1])

    def result(self, state: RulesState) -> Result:
        return record(state.course, state.progress.cuts, Motion.join(state.played or [state.player.standing()]))

    def kernels(self, state: RulesState) -> SimulatorKernels:
        """They share the state's cuts. Playing the same frames again then finds each block decided, and leaves it."""
        pruned = functools.partial(_pruned, state.progress)
        return SimulatorKernels(state=state.progress, terms=TERMS, evaluate=evaluate, advance=advance, pruned=pruned)


def _pruned(progress: Progress, weights: Mapping[str, float]) -> Progress:
    """A plan that is no better in any term cannot win, unless the weights reward doing badly."""
    score, bombs, obstacles = (weights.get(name, 0) for name in TERMS)
    return progress._replace(prunes=bool(score >= 0 and bombs <= 0 and obstacles >= 0))
