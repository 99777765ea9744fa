"""The planner in the Generator role."""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import define, field, frozen, validators

from ghostplay import (
    Floats,
    Generator,
    GeneratorKernels,
    GhostplayError,
    Goals,
    Motion,
    Part,
    Plans,
    Player,
    Replay,
    Table,
    Turn,
)
from ghostplay_planner.bare_handed.reacher import Reacher
from ghostplay_planner.imitation import fitted
from ghostplay_planner.kernels.reading import LEFT, RIGHT
from ghostplay_planner.kernels.tables import FRAME_S, person_table
from ghostplay_planner.kernels.turn import PLANNED_FRAMES, PLAYED_FRAMES, SCRIPTED_S
from ghostplay_planner.perception import Perception
from ghostplay_planner.person import Person
from ghostplay_planner.sight_reader import SightReader
from ghostplay_planner.style import draw_sway, vary_habits
from ghostplay_planner.swinger import Swinger
from ghostplay_planner.turning import Turning, turned
from ghostplay_planner.two_handed.wielder import Wielder

_FRAMES = np.arange(PLANNED_FRAMES + 1.0)


@define
class Memory:
    people: Table  # its only row is the person; a kernel takes in a table far sooner than a row
    sways: Table  # its only row is the run's SWAY
    perception: Perception
    swinger: Swinger | None = None
    wielder: Wielder | None = None  # it takes over where both hands hold one tool
    reacher: Reacher | None = None  # and this one where they hold none
    turning: Turning | None = None  # from the first goal that needs it
    turns: Floats = field(init=False)  # what that planned for the latest plans


@frozen(kw_only=True)
class Planner(Person, Generator):
    """Swing through the coming goals as this person would, in several styles."""

    goal_kinds = ("strikes", "hazards", "touches", "paths", "poses", "facings", "openings", "blocks")
    proposes_lazily = True

    candidates: int = field(default=8, validator=[validators.ge(1), validators.le(1024)])

    def start(self, player: Player, rng: np.random.Generator) -> Memory:
        people = person_table(self, player)
        people["luck"] = rng.normal()
        # With streams of their own, the style and the reading leave the run's other errors as they are.
        style_rng, reading_rng, lapse_rng = rng.spawn(3)
        people["lapse_clock"] = lapse_rng.random()
        vary_habits(people, style_rng)
        sways = draw_sway(self.body_sway, self.style_spread, style_rng)
        return Memory(people, sways, Perception.of(self.dodge_spread_m, rng, SightReader.of(self, people, reading_rng)))

    def propose(self, turn: Turn) -> Plans:
        memory: Memory = turn.memory
        _check_kinds(turn.observation.goals, memory)
        if turn.observation.goals.is_two_handed:
            memory.wielder = memory.wielder or Wielder(self, memory.people, turn)
            return memory.wielder.play(turn)
        times_s = _frame_times(turn)
        goals = memory.perception.perceived(turn.observation.goals, times_s[0] + SCRIPTED_S)
        if memory.reacher or _is_bare_handed(goals):
            memory.reacher = memory.reacher or Reacher(self, memory.people, turn)
            plans = memory.reacher.play(turn, goals, times_s[: PLAYED_FRAMES + 1])
        else:
            memory.swinger = memory.swinger or Swinger(self, memory.people, memory.sways, turn.recent, self.candidates)
            plans = memory.swinger.propose(turn, goals)
        if not (memory.turning or _has_turns(goals)):
            return plans
        memory.turning = memory.turning or Turning(self)
        memory.turns = memory.turning.planned(goals, times_s[: len(plans.times_s) + 1])
        return Plans(plans.times_s, turned(plans.poses, memory.turns), has_more=plans.has_more)

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        memory: Memory = turn.memory
        if memory.turning:
            memory.turning.keep(memory.turns[PLAYED_FRAMES - 1])
        if memory.wielder or memory.reacher or not memory.swinger:
            return plans[choice]
        times_s, poses = memory.swinger.perform(choice)
        poses = turned(poses, memory.turns[:PLAYED_FRAMES]) if memory.turning else poses
        return Motion(times_s, poses, steps_aside=memory.swinger.is_tucked)

    def kernels(self, turn: Turn) -> GeneratorKernels | None:
        memory: Memory = turn.memory
        if not _is_plain(goals := turn.observation.goals):
            return None
        swinger = Swinger(self, memory.people, memory.sways, turn.recent, self.candidates)
        return swinger.kernels(memory.perception.perceived(goals, np.inf))

    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> dict[str, float]:
        return fitted(self, examples, play)


def _is_bare_handed(goals: Goals) -> bool:
    return bool(len(goals.touches) or len(goals.paths) or len(goals.poses))


def _has_turns(goals: Goals) -> bool:
    return bool(len(goals.facings) or np.count_nonzero(goals.hazards["yaw_deg"]))


def _is_plain(goals: Goals) -> bool:
    """Whether the kernels can play these goals with no help: standing, with each strike given to one hand."""
    needs_help = goals.is_two_handed or len(goals.openings) or len(goals.blocks) or goals.hazards["whole_body"].any()
    return not (needs_help or _is_bare_handed(goals) or _has_turns(goals) or LEFT | RIGHT in goals.strikes["parts"])


def _check_kinds(goals: Goals, memory: Memory) -> None:
    """It plays in one of three ways, and would ignore the goals of the other two."""
    is_bare = bool(memory.reacher) or _is_bare_handed(goals)
    if goals.is_two_handed:
        is_mixed = is_bare or any(map(len, (goals.strikes, goals.hazards, goals.facings)))
    else:
        is_mixed = bool(len(goals.openings) or len(goals.blocks))
        is_mixed |= is_bare and bool(len(goals.strikes) or (goals.hazards["parts"] >> Part.LEFT).any())
    if is_mixed:
        raise GhostplayError(
            "the planner follows strikes with a tool in each hand; or touches, paths and poses, with hazards for the "
            "head alone; or openings and blocks, with one tool in both hands; and no mixture of those"
        )


def _frame_times(turn: Turn) -> Floats:
    """The frame just played and the next ones, on one grid however long the song."""
    return (round(float(turn.recent.times_s[-1]) / FRAME_S) + _FRAMES) * FRAME_S
