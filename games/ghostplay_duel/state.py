"""A sword duel in progress: the arrays that the compiled simulation updates, and the code that feeds it motion.

The simulation advances in ticks of 1/60 s. The opponent is also called the NPC (non-player character) in the arrays'
names. It is animated by clips (fixed animations) and by a neural network that blocks. It learns of the player's cuts
from gesture events, which a classifier emits when a cut begins, is halfway and ends.
"""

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
from ghostplay_duel.defence import new_network_state
from ghostplay_duel.fencer.clips import Clips, build_clips
from ghostplay_duel.fencer.swordplay import fighting_distance_m
from ghostplay_duel.kernels.loop import play_ticks
from ghostplay_duel.kernels.network import Network
from ghostplay_duel.kernels.resampling import resample_player
from ghostplay_duel.opponent import Bout, Opponent
from ghostplay_duel.skeleton import HEIGHT_M
from ghostplay_duel.tables import (
    DRAWS_PER_TICK,
    GESTURE_BEGIN,
    GESTURE_END,
    GESTURE_HALFWAY,
    NPC,
    NPC_PARAMS,
    PLAYER_TICK,
    TICK_RECORD,
    TICK_S,
    ClipKind,
    Defence,
    Mode,
)

_APPROACH_M = 1.0  # the opponent starts this much farther away than it fights
_EVENT_BITS = {"begin": GESTURE_BEGIN, "halfway": GESTURE_HALFWAY, "end": GESTURE_END}


@define(eq=False, kw_only=True)
class DuelState(State):
    """A duel in progress. It advances in fixed ticks, whatever the frame rate of the player's motion."""

    level: Bout  # the duel against one opponent
    opponent: Opponent  # the opponent's settings, with the simulator's overrides
    network: Network  # the weights of the blocking network
    recogniser: GestureRecogniser  # emits the gesture events

    clips: Clips = field(init=False)
    params: Table = field(init=False)  # one row: the opponent's settings, for compiled code
    npc: Table = field(init=False)  # one row: the opponent's changing state
    network_state: Table = field(init=False)  # one row: the network's latest pose and input history
    player_ticks: Table = field(init=False)  # the player's head, sword and gestures by tick; row 0 is tick -1
    records: Table = field(init=False)  # the opponent's pose and any hit or block, for each tick
    gestures: list[GestureEvent] = field(init=False, factory=list)
    _last_frame: Motion | None = field(init=False, default=None)

    def __attrs_post_init__(self) -> None:
        height_m = self.player.height_m
        tick_count = round(self.opponent.seconds / TICK_S)
        self.clips = build_clips(self.opponent, height_m)
        self.params = _build_params(self.opponent, height_m)
        self.player_ticks = np.zeros(tick_count + 1, PLAYER_TICK)
        self.records = np.zeros(tick_count, TICK_RECORD)

        # The guard is the opponent's resting pose.
        guard_pose = self.clips.poses[self.clips.table[ClipKind.GUARD, 0]["start"]]
        self.network_state = new_network_state(guard_pose)
        self.npc = np.zeros(1, NPC)
        self.npc["pose"] = guard_pose
        self.npc["blend_pose"] = guard_pose  # the pose from which a clip fades in
        self.npc["mode"] = Mode.APPROACH
        self.npc["clip"] = ClipKind.WALK
        self.npc["counter_direction"] = -1  # no counter-attack is planned
        self.npc["root"] = 0, 0, fighting_distance_m(height_m) + _APPROACH_M  # the point between its feet

    @staticmethod
    def expect(state: State) -> "DuelState":
        """Return a state as a DuelState, or raise ConfigError if another simulator made it."""
        if not isinstance(state, DuelState):
            raise ConfigError(f"a duel needs the state of its simulator `rules`, not a {type(state).__name__}")
        return state

    @property
    def tick(self) -> int:
        """The index of the next tick, which is also how many have been played."""
        return int(self.npc["tick"][0])

    def advance(self, motion: Motion) -> None:
        """Recognise the gestures in a motion, and play every tick up to its last frame or the end of the duel."""
        for event in self.recogniser.read(motion):
            self._record_gesture(event)
        start, end = self._tick_range(motion)
        draws = self.dice.random((end - start, DRAWS_PER_TICK))  # `dice` is the state's random generator
        self._play(motion, self.player_ticks[start : end + 1], draws, self.records[start:end], is_look_ahead=False)
        self._last_frame = motion[-1:]
        self.time_s = float(motion.times_s[-1])
        self.done = end == len(self.records)

    def look_ahead(self, motion: Motion) -> Table:
        """Preview a motion without changing the state, and return a record of each tick.

        The opponent continues what it is doing, and neither reacts nor starts an attack.
        """
        start, end = self._tick_range(motion)
        records = np.zeros(end - start, TICK_RECORD)
        draws = np.ones((end - start, DRAWS_PER_TICK))  # a random event needs draw < chance, so 1 never triggers one
        self._play(motion, self.player_ticks[start : end + 1].copy(), draws, records, is_look_ahead=True)
        return records

    def _record_gesture(self, event: GestureEvent) -> None:
        """Store a recogniser's event, and mark it on the tick at which the opponent learns of it.

        An event outside the duel's ticks is stored but not marked. The halfway event also gives the cut's direction. If
        a cut begins and ends within one tick, its beginning is unmarked, so that the opponent does not take it to be
        under way.
        """
        self.gestures.append(event)
        tick = math.ceil(event.time_s / TICK_S)
        if not 0 <= tick < len(self.records):
            return
        row = self.player_ticks[tick + 1]
        row["events"] |= _EVENT_BITS[event.kind]
        if event.kind == "halfway":
            row["gesture"] = DIRECTIONS.index(event.direction)
        elif event.kind == "end":
            row["events"] &= ~GESTURE_BEGIN

    def _tick_range(self, motion: Motion) -> tuple[int, int]:
        """Return the next tick to play, and the first tick after the motion's last frame, limited to the duel's end."""
        end = math.floor(float(motion.times_s[-1]) / TICK_S) + 1
        return self.tick, min(max(end, self.tick), len(self.records))

    def _play(self, motion: Motion, player_ticks: Table, draws: Floats, records: Table, *, is_look_ahead: bool) -> None:
        """Resample a motion into `player_ticks`, simulate those ticks, and fill in `records`.

        The first row of `player_ticks` is for the previous tick. `draws` are each tick's uniform random numbers. With
        `is_look_ahead`, the opponent's state is left unchanged.
        """
        frames = Motion.join([self._last_frame, motion]) if self._last_frame else motion
        hand = int(sword_hand(self.player))
        if self.tick == 0:
            resample_player(frames.times_s, frames.poses, hand, -1, player_ticks)  # from tick -1
        else:  # the previous tick is known already
            resample_player(frames.times_s, frames.poses, hand, self.tick, player_ticks[1:])
        play_ticks(
            self.npc.copy() if is_look_ahead else self.npc,
            self.params,
            self.clips.table,
            self.clips.poses,
            self.network,
            self.network_state,
            player_ticks,
            draws,
            records,
            is_look_ahead,
        )


def sword_hand(player: Player) -> Part:
    """Return the hand whose pose gives the sword's."""
    return Part.LEFT if player.left_handed else Part.RIGHT


def _build_params(opponent: Opponent, player_height_m: float) -> Table:
    """Convert an opponent's settings to one row of NPC_PARAMS, with its rates as chances for one tick."""
    attacks = [DIRECTIONS.index(name) for name in dict.fromkeys(opponent.attacks)]
    params = np.zeros(1, NPC_PARAMS)
    params["attack_chance"] = -math.expm1(-opponent.attacks_per_s * TICK_S)
    params["reaction_chance"] = -math.expm1(-TICK_S / max(opponent.reaction_s, 1e-6))
    params["counter_chance"] = opponent.counter_chance
    params["quick_defence_chance"] = opponent.quick_defence_chance
    params["distance_m"] = fighting_distance_m(player_height_m)
    params["player_scale"] = player_height_m / HEIGHT_M
    params["defence"] = Defence[opponent.defence.upper()]
    params["attack_count"] = len(attacks)
    params["attacks"][0, : len(attacks)] = attacks
    return params
