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
from ghostplay_planner.imitation import fitted
from ghostplay_planner.kernels.head import render_head
from ghostplay_planner.kernels.render import STYLE_DRAWS, propose_hand, render_hand
from ghostplay_planner.kernels.room import make_room
from ghostplay_planner.kernels.script import extend_script, first_script
from ghostplay_planner.kernels.tables import FRAME_S, LIMB, READER, person_row
from ghostplay_planner.perception import Perception
from ghostplay_planner.person import Person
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

    @property
    def people(self) -> Table:
        """The table whose only row is the person. A kernel takes in a table far sooner than a row."""
        return np.asarray(self.person.base)


@frozen(kw_only=True)
class Planner(Person, Generator):
    """Swing through the coming goals as this person would, in several styles."""

    goal_kinds = ("strikes", "hazards", "openings", "blocks")

    candidates: int = field(default=8, validator=[validators.ge(1), validators.le(1024)])

    def start(self, player: Player, rng: np.random.Generator) -> Memory:
        person = person_row(self, player)
        person["luck"] = rng.normal()
        return Memory(person, np.zeros(1, LIMB), Perception.of(self.dodge_spread_m, rng))

    def propose(self, turn: Turn) -> Plans:
        memory: Memory = turn.memory
        _check_kinds(turn.observation.goals)
        if turn.observation.goals.is_two_handed:
            memory.wielder = memory.wielder or Wielder(self, memory.people, turn)
            return memory.wielder.play(turn)
        person, times_s = memory.person, _frame_times(turn, _PLANNED_FRAMES)
        now_s, until_s = times_s[0], times_s[0] + _SCRIPTED_S
        goals = memory.goals = memory.perception.perceived(turn.observation.goals, until_s)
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
        if memory.wielder:
            return plans[choice]
        goals, people, times_s = memory.goals, memory.people, _frame_times(turn, _PLAYED_FRAMES)
        poses = np.empty((_PLAYED_FRAMES, 3, 7), np.float32)
        render_head(goals.strikes, goals.hazards, memory.head, people, times_s, poses)
        for hand in memory.hands:
            hand.script = hand.drafts[choice]
            render_hand(hand.script, hand.limb, people, hand.side, times_s, poses)
        return Motion(times_s[1:], poses)

    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> dict[str, float]:
        return fitted(self, examples, play)


def _check_kinds(goals: Goals) -> None:
    if any(map(len, (goals.strikes, goals.hazards) if goals.is_two_handed else (goals.openings, goals.blocks))):
        raise GhostplayError(
            "the planner follows strikes and hazards with a tool in each hand, and openings and blocks with one in both"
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
