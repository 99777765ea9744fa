"""A bout in progress."""

import math

import numpy as np
from attrs import define, field

from ghostplay import (
    DIRECTIONS,
    ConfigError,
    Floats,
    GestureEvent,
    GestureRecogniser,
    Motion,
    Part,
    Player,
    State,
    Table,
)
from ghostplay_duel.defence import new_loop
from ghostplay_duel.fencer.clips import Clips, clips_of
from ghostplay_duel.fencer.skeleton import HEIGHT_M
from ghostplay_duel.fencer.swordplay import distance_m
from ghostplay_duel.fencer.tables import (
    BEGIN,
    DICE,
    END,
    FIGHTER,
    HALFWAY,
    PLAYER,
    RECORD,
    TEMPER,
    TICK_S,
    Clip,
    Defence,
    Mode,
)
from ghostplay_duel.kernels.network import Network
from ghostplay_duel.kernels.sampling import sample
from ghostplay_duel.kernels.ticking import play_ticks
from ghostplay_duel.opponent import Bout, Opponent

_APPROACH_M = 1.0
_EVENTS = {"begin": BEGIN, "halfway": HALFWAY, "end": END}


@define(eq=False, kw_only=True)
class Fight(State):
    level: Bout
    opponent: Opponent  # the level's, with any numbers that the simulator's settings replace
    network: Network
    recogniser: GestureRecogniser

    clips: Clips = field(init=False)
    temper: Table = field(init=False)  # these three have one row each
    fighter: Table = field(init=False)
    loop: Table = field(init=False)
    players: Table = field(init=False)  # of PLAYER: one for each tick, after one for the tick before the first
    records: Table = field(init=False)  # of RECORD: one for each tick
    gestures: list[GestureEvent] = field(init=False, factory=list)
    _last: Motion | None = field(init=False, default=None)  # the frame just played

    def __attrs_post_init__(self) -> None:
        ticks, height_m = round(self.opponent.seconds / TICK_S), self.player.height_m
        self.clips, self.temper = clips_of(self.opponent, height_m), _temper_of(self.opponent, height_m)
        self.players, self.records, self.fighter = (
            np.zeros(ticks + 1, PLAYER),
            np.zeros(ticks, RECORD),
            np.zeros(1, FIGHTER),
        )
        guard = self.clips.poses[self.clips.table[Clip.GUARD, 0]["first"]]
        self.fighter["pose"] = self.fighter["faded"] = guard
        self.fighter[["mode", "clip", "counter"]] = Mode.APPROACH, Clip.WALK, -1
        self.fighter["root"] = 0, 0, distance_m(height_m) + _APPROACH_M
        self.loop = new_loop(guard)

    @staticmethod
    def expect(state: State) -> "Fight":
        if not isinstance(state, Fight):
            raise ConfigError(f"a duel needs the state of its simulator `rules`, not a {type(state).__name__}")
        return state

    @property
    def tick(self) -> int:
        """The number that have been played."""
        return int(self.fighter["tick"][0])

    def advance(self, motion: Motion) -> None:
        self.gestures += (events := self.recogniser.read(motion))
        for event in events:
            if 0 <= (tick := math.ceil(event.time_s / TICK_S)) < len(self.records):
                row = self.players[tick + 1]
                row["events"] = (row["events"] & ~BEGIN if event.kind == "end" else row["events"]) | _EVENTS[event.kind]
                row["gesture"] = DIRECTIONS.index(event.direction) if event.kind == "halfway" else row["gesture"]
        first, end = self._ticks_in(motion)
        dice = self.dice.random((end - first, DICE))
        self._play(motion, self.fighter, self.players[first : end + 1], dice, self.records[first:end])
        self._last, self.time_s, self.done = motion[-1:], float(motion.times_s[-1]), end == len(self.records)

    def foresee(self, motion: Motion) -> Table:
        """The records of these frames against an opponent who decides nothing new. The fight stays as it is."""
        first, end = self._ticks_in(motion)
        records, players = np.zeros(end - first, RECORD), self.players[first : end + 1].copy()
        self._play(motion, self.fighter.copy(), players, np.ones((end - first, DICE)), records)
        return records

    def _ticks_in(self, motion: Motion) -> tuple[int, int]:
        """The next to be played, and the first that is after the last frame."""
        first = self.tick
        return first, min(max(math.floor(float(motion.times_s[-1]) / TICK_S) + 1, first), len(self.records))

    def _play(self, motion: Motion, fighter: Table, players: Table, dice: Floats, records: Table) -> None:
        """The first of `players` is for the tick before, and is known once any has been played."""
        frames, first = Motion.join([self._last, motion]) if self._last else motion, self.tick
        sample(frames.times_s, frames.poses, int(sword_hand(self.player)), first or -1, players[bool(first) :])
        fixed = self.temper, self.clips.table, self.clips.poses, self.network
        play_ticks(fighter, *fixed, self.loop, players, dice, records, fighter is not self.fighter)


def sword_hand(player: Player) -> Part:
    return Part.LEFT if player.left_handed else Part.RIGHT


def _temper_of(opponent: Opponent, height_m: float) -> Table:
    temper, attacks = np.zeros(1, TEMPER), [DIRECTIONS.index(name) for name in dict.fromkeys(opponent.attacks)]
    temper["attack"] = -math.expm1(-opponent.attacks_per_s * TICK_S)
    temper["react"] = -math.expm1(-TICK_S / max(opponent.reaction_s, 1e-6))
    temper["counter"], temper["quick_defence"] = opponent.counter_chance, opponent.quick_defence_chance
    temper["distance_m"], temper["player_size"] = distance_m(height_m), height_m / HEIGHT_M
    temper["defence"], temper["attack_count"] = Defence[opponent.defence.upper()], len(attacks)
    temper["attacks"][0, : len(attacks)] = attacks
    return temper
