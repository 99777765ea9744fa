"""The planner in the Generator role."""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import define, field, frozen, validators

from ghostplay import (
    DEMAND,
    Floats,
    Generator,
    GhostplayError,
    Goals,
    Motion,
    Part,
    Plans,
    Player,
    Replay,
    Row,
    Table,
    Turn,
)
from ghostplay_planner.bare_handed.reacher import Reacher
from ghostplay_planner.imitation import fitted
from ghostplay_planner.kernels.head import render_head
from ghostplay_planner.kernels.render import STYLE_DRAWS, propose_hand, render_hand
from ghostplay_planner.kernels.room import make_room
from ghostplay_planner.kernels.script import extend_script, first_script
from ghostplay_planner.kernels.tables import FRAME_S, LIMB, READER, person_row
from ghostplay_planner.perception import Perception
from ghostplay_planner.person import Person
from ghostplay_planner.turning import Turning, turned
from ghostplay_planner.two_handed.wielder import Wielder

_PLANNED_FRAMES = 64
_PLAYED_FRAMES = 40  # the rest is planned again, so no swing begins before its outcome has been simulated
_SCRIPTED_S = 1.6


@define
class Hand:
    side: float
    limb: Table  # one LIMB
    reader: Row
    script: Table
    drafts: Table = field(init=False)  # (plans, moves): the scripts behind the latest plans


@define
class Memory:
    person: Row
    head: Table  # one LIMB
    perception: Perception
    goals: Goals = field(factory=Goals)  # as perceived for the latest plans
    hands: list[Hand] = field(factory=list)
    wielder: Wielder | None = None  # it takes over where both hands hold one tool
    reacher: Reacher | None = None  # and this one where they hold none
    turning: Turning | None = None  # from the first goal that needs it
    turns: Floats = field(init=False)  # what that planned for the latest plans

    @property
    def people(self) -> Table:
        """The table whose only row is the person. A kernel takes in a table far sooner than a row."""
        return np.asarray(self.person.base)


@frozen(kw_only=True)
class Planner(Person, Generator):
    """Swing through the coming goals as this person would, in several styles."""

    goal_kinds = ("strikes", "hazards", "touches", "paths", "poses", "facings", "openings", "blocks")

    candidates: int = field(default=8, validator=[validators.ge(1), validators.le(1024)])

    def start(self, player: Player, rng: np.random.Generator) -> Memory:
        person = person_row(self, player)
        person["luck"] = rng.normal()
        return Memory(person, np.zeros(1, LIMB), Perception.of(self.dodge_spread_m, rng))

    def propose(self, turn: Turn) -> Plans:
        memory: Memory = turn.memory
        _check_kinds(turn.observation.goals, memory)
        if turn.observation.goals.is_two_handed:
            memory.wielder = memory.wielder or Wielder(self, memory.people, turn)
            return memory.wielder.play(turn)
        times_s = _frame_times(turn, _PLANNED_FRAMES)
        goals = memory.goals = memory.perception.perceived(turn.observation.goals, times_s[0] + _SCRIPTED_S)
        if memory.reacher or _is_bare_handed(goals):
            memory.reacher = memory.reacher or Reacher(self, memory.people, turn)
            plans = memory.reacher.play(turn, goals, times_s[: _PLAYED_FRAMES + 1])
        else:
            plans = self._swings(turn, goals, times_s)
        if not (memory.turning or len(goals.facings) or goals.hazards["yaw_deg"].any()):
            return plans
        memory.turning = memory.turning or Turning(self)
        memory.turns = memory.turning.planned(goals, times_s[: len(plans.times_s) + 1])
        return Plans(plans.times_s, turned(plans.poses, memory.turns))

    def _swings(self, turn: Turn, goals: Goals, times_s: Floats) -> Plans:
        memory: Memory = turn.memory
        person, now_s, until_s = memory.person, times_s[0], times_s[0] + _SCRIPTED_S
        if not memory.hands:
            _take_stance(memory, turn.recent)
        person["tool_m"] = goals.tool_length_m
        person["is_tucked"] = not len(goals.strikes) and goals.hazards["whole_body"].any()
        people = memory.people
        poses = np.empty((self.candidates, _PLANNED_FRAMES, 3, 7), np.float32)
        render_head(goals.strikes, goals.hazards, memory.head.copy(), people, times_s, poses[0])
        poses[1:, :, Part.HEAD] = poses[0, :, Part.HEAD]
        is_asked = len(goals.strikes) and (self.demand_weight or self.lapses)
        learned = turn.demand(goals.strikes, self.skill) if is_asked else np.ones(len(goals.strikes), DEMAND)
        left, right = (
            extend_script(
                hand.script, hand.reader, goals.strikes, learned, goals.hazards, person, now_s, until_s, turn.rng
            )
            for hand in memory.hands
        )
        make_room(left, right, goals.strikes, goals.hazards, people, now_s)
        for hand, script in zip(memory.hands, (left, right), strict=True):
            draws = turn.rng.standard_normal((self.candidates, len(script), STYLE_DRAWS))
            hand.drafts = propose_hand(script, hand.limb, people, hand.side, times_s, poses, draws)
        return Plans(times_s[1:], poses)

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        memory: Memory = turn.memory
        if memory.turning:
            memory.turning.keep(memory.turns[_PLAYED_FRAMES - 1])
        if memory.wielder or memory.reacher:
            return plans[choice]
        goals, people, times_s = memory.goals, memory.people, _frame_times(turn, _PLAYED_FRAMES)
        poses = np.empty((_PLAYED_FRAMES, 3, 7), np.float32)
        render_head(goals.strikes, goals.hazards, memory.head, people, times_s, poses)
        for hand in memory.hands:
            hand.script = hand.drafts[choice]
            render_hand(hand.script, hand.limb, people, hand.side, times_s, poses)
        poses = turned(poses, memory.turns[:_PLAYED_FRAMES]) if memory.turning else poses
        return Motion(times_s[1:], poses, steps_aside=bool(memory.person["is_tucked"]))

    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> dict[str, float]:
        return fitted(self, examples, play)


def _is_bare_handed(goals: Goals) -> bool:
    return bool(len(goals.touches) or len(goals.paths) or len(goals.poses))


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


def _frame_times(turn: Turn, frames: int) -> Floats:
    """The frame just played and the next ones, on one grid however long the song."""
    return (round(float(turn.recent.times_s[-1]) / FRAME_S) + np.arange(frames + 1)) * FRAME_S


def _take_stance(memory: Memory, recent: Motion) -> None:
    places, now_s = recent.poses[-1, :, :3], float(recent.times_s[-1])
    memory.head["place"] = memory.head["aim"] = places[Part.HEAD]
    for part, side in (Part.LEFT, -1.0), (Part.RIGHT, 1.0):
        limb, reader = np.zeros(1, LIMB), np.array([(side, -np.inf, -np.inf, 0, now_s)], READER)[0]
        limb["place"] = places[part]
        memory.hands.append(Hand(side, limb, reader, first_script(memory.person, side, now_s)))
