"""The three planners in the Generator role, and the settings that they share."""

import inspect
from collections.abc import Callable, Collection, Sequence

import numpy as np
from attrs import define, field, frozen, validators

from ghostplay import (
    Floats,
    Generator,
    GeneratorKernels,
    Goals,
    Motion,
    NotSupportedError,
    Part,
    Plans,
    Player,
    Replay,
    SupportsImitate,
    Table,
    TrainingData,
    Turn,
)
from ghostplay_planner.bare_handed.reacher import Reacher
from ghostplay_planner.imitation import fitted
from ghostplay_planner.kernels.reading import LEFT, RIGHT
from ghostplay_planner.kernels.tables import FRAME_S, person_table
from ghostplay_planner.kernels.turn import PLANNED_FRAMES, PLAYED_FRAMES, SCRIPTED_S, perform
from ghostplay_planner.perception import MISJUDGEMENTS, Perception
from ghostplay_planner.person import INSTANT_READING_PER_S, Person
from ghostplay_planner.sight_reader import SightReader
from ghostplay_planner.style import draw_sway, vary_habits
from ghostplay_planner.swinger import Swinger
from ghostplay_planner.turning import Turning, turned
from ghostplay_planner.two_handed.wielder import Wielder

_FRAMES = np.arange(PLANNED_FRAMES + 1.0)


@define
class Memory:
    """One run's state. A planner makes its own part of it on the first turn."""

    people: Table  # its only row is the person; a kernel takes in a table far sooner than a row
    sways: Table  # its only row is the run's SWAY
    perception: Perception
    swinger: Swinger | None = None
    reacher: Reacher | None = None
    wielder: Wielder | None = None
    turning: Turning | None = None  # from the first goal that needs it
    turns: Floats = field(init=False)  # what that planned for the latest plans


@frozen(kw_only=True)
class Planner(Person, Generator, SupportsImitate):
    """The settings of all three planners. As a generator's name, it stands for the one that suits the game."""

    candidates: int = field(default=8, validator=[validators.ge(1), validators.le(1024)])

    @classmethod
    def class_for(cls, goal_kinds: Collection[str]) -> type[Generator]:
        if not inspect.isabstract(cls):
            return cls
        planners = SwingPlanner, ReachPlanner, FencingPlanner
        return max(planners, key=lambda planner: len(set(planner.goal_kinds) & set(goal_kinds)))

    def start(self, player: Player, rng: np.random.Generator) -> Memory:
        people = person_table(self, player)
        people["luck"] = rng.normal()
        # With streams of their own, the style and the reading leave the run's other errors as they are.
        style_rng, reading_rng, lapse_rng = rng.spawn(3)
        people["lapse_clock"] = lapse_rng.random()
        vary_habits(people, style_rng)
        sways = draw_sway(self.body_sway, self.style_spread, style_rng)
        can_misread = self.reading_per_s < INSTANT_READING_PER_S or self.confusion or self.parity_habit
        misjudged_m = rng.normal(0, self.dodge_spread_m, (MISJUDGEMENTS, 2)) if self.dodge_spread_m else None
        return Memory(people, sways, Perception(misjudged_m, SightReader(people, reading_rng) if can_misread else None))

    def training_data(self) -> TrainingData:
        """Return an empty record: the planner has settings but no weights. The demand model has its own record."""
        return TrainingData()

    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> dict[str, float]:
        return fitted(self, examples, play)

    def _check_goals(self, goals: Goals, *, is_two_handed: bool = False) -> None:
        """Refuse goals that would be ignored, as from a game whose `goal_kinds` leave some out."""
        name = type(self).__name__
        if ignored := [kind for kind, table in goals.tables().items() if len(table) and kind not in self.goal_kinds]:
            raise NotSupportedError(f"{name} does not follow {ignored[0]}; the game's goal_kinds must name them")
        if goals.is_two_handed != is_two_handed:
            raise NotSupportedError(f"{name} needs goals whose is_two_handed is {is_two_handed}")

    def _propose_swings(self, turn: Turn, goals: Goals) -> Plans:
        memory: Memory = turn.memory
        memory.swinger = memory.swinger or Swinger(self, memory.people, memory.sways, turn.recent, self.candidates)
        return self._with_turns(memory.swinger.propose(turn, goals), goals, turn)

    def _with_turns(self, plans: Plans, goals: Goals, turn: Turn) -> Plans:
        """Turn the plans to face the goals, from the first goal that is not straight ahead."""
        memory: Memory = turn.memory
        if not (memory.turning or _has_turns(goals)):
            return plans
        memory.turning = memory.turning or Turning(self)
        memory.turns = memory.turning.planned(goals, _frame_times(turn)[: len(plans.times_s) + 1])
        return Plans(plans.times_s, turned(plans.poses, memory.turns), has_more=plans.has_more)


@frozen(kw_only=True)
class SwingPlanner(Planner):
    """Swing a tool in each hand through the coming strikes, in several styles."""

    goal_kinds = ("strikes", "hazards", "facings")
    proposes_lazily = True

    def propose(self, turn: Turn) -> Plans:
        self._check_goals(turn.observation.goals)
        return self._propose_swings(turn, _perceived_goals(turn))

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        return _perform_swings(turn.memory, choice)

    def kernels(self, turn: Turn) -> GeneratorKernels | None:
        memory: Memory = turn.memory
        self._check_goals(goals := turn.observation.goals)
        if not _is_plain(goals):
            return None
        swinger = Swinger(self, memory.people, memory.sways, turn.recent, self.candidates)
        return swinger.kernels(memory.perception.perceived(goals, np.inf))


@frozen(kw_only=True)
class ReachPlanner(Planner):
    """Move bare hands to touches, along paths and into poses, and keep the head out of hazards.

    Until the first of those comes into view, the player waits as one with no strikes to swing at does.
    """

    goal_kinds = ("touches", "paths", "poses", "hazards", "facings")
    proposes_lazily = True

    def propose(self, turn: Turn) -> Plans:
        memory: Memory = turn.memory
        self._check_goals(turn.observation.goals)
        goals = _perceived_goals(turn)
        is_waiting = not (memory.reacher or len(goals.touches) or len(goals.paths) or len(goals.poses))
        if is_waiting:
            return self._propose_swings(turn, goals)
        if (goals.hazards["parts"] >> Part.LEFT).any():
            raise NotSupportedError(f"{type(self).__name__} keeps only the head out of hazards, and not the hands")
        memory.reacher = memory.reacher or Reacher(self, memory.people, turn)
        plans = memory.reacher.play(turn, goals, _frame_times(turn)[: PLAYED_FRAMES + 1])
        return self._with_turns(plans, goals, turn)

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        memory: Memory = turn.memory
        if memory.reacher is None:
            return _perform_swings(memory, choice)
        if memory.turning:
            memory.turning.keep(memory.turns[PLAYED_FRAMES - 1])
        return plans[choice]


@frozen(kw_only=True)
class FencingPlanner(Planner):
    """Strike at openings and block attacks, with one tool in both hands."""

    goal_kinds = ("openings", "blocks")

    def propose(self, turn: Turn) -> Plans:
        memory: Memory = turn.memory
        self._check_goals(turn.observation.goals, is_two_handed=True)
        memory.wielder = memory.wielder or Wielder(self, memory.people, turn)
        return memory.wielder.play(turn)


def _perform_swings(memory: Memory, choice: int) -> Motion:
    assert memory.swinger is not None
    times_s, poses = perform(memory.swinger.run, choice)
    if memory.turning:
        memory.turning.keep(memory.turns[PLAYED_FRAMES - 1])
        poses = turned(poses, memory.turns[:PLAYED_FRAMES])
    return Motion(times_s, poses, steps_aside=memory.swinger.is_tucked)


def _perceived_goals(turn: Turn) -> Goals:
    memory: Memory = turn.memory
    return memory.perception.perceived(turn.observation.goals, _frame_times(turn)[0] + SCRIPTED_S)


def _has_turns(goals: Goals) -> bool:
    return bool(len(goals.facings) or np.count_nonzero(goals.hazards["yaw_deg"]))


def _is_plain(goals: Goals) -> bool:
    """Whether the kernels can play these goals with no help: standing, with each strike given to one hand."""
    return not (goals.hazards["whole_body"].any() or _has_turns(goals) or LEFT | RIGHT in goals.strikes["parts"])


def _frame_times(turn: Turn) -> Floats:
    """The frame just played and the next ones, on one grid however long the song."""
    return (round(float(turn.recent.times_s[-1]) / FRAME_S) + _FRAMES) * FRAME_S
