"""The state machine of a sword duel's opponent, the NPC, from figure 2 of the paper "Touché" (Dehesa et al.).

A strike is a blow by the player, an attack is one by the NPC, and a counter is an attack in reply to a strike. The NPC
knows of strikes only by gesture events, which a classifier emits when one begins, is halfway and ends. Its waiting
times are exponential, and are sampled as a chance at every tick (1/60 s), so no future time is drawn in advance.

`npc` is the NPC's state, including its mode (the state machine's state) and its clip (current animation). `params`
holds its settings, `player` the player's position and gesture events at this tick, and `clips` each clip's length.
"""

import math

from ghostplay import Floats, Row, Table, compiled
from ghostplay_duel.tables import GESTURE_BEGIN, GESTURE_END, GESTURE_HALFWAY, TICK_S, ClipKind, Mode

_WALK_SPEED_M_S = 1.0
_MAX_OFFSET_M = 0.35  # farther than this from its fighting position, it walks back there


@compiled
def decide(npc: Row, params: Row, clips: Table, player: Row, draws: Floats) -> None:
    """Run the state machine for one tick. `draws` are that tick's uniform random numbers.

    When the NPC is neither approaching nor defending, it is attacking, or staggering from a parry or a hit. It returns
    to defending when that clip ends. It also aborts an attack, with probability `quick_defence_chance`, when a strike
    begins.
    """
    strike_begins = player.events & GESTURE_BEGIN > 0
    if player.events & (GESTURE_BEGIN | GESTURE_END):
        npc.sees_strike = strike_begins
    if npc.mode == Mode.APPROACH:
        _approach(npc, params, player)
    elif npc.mode == Mode.DEFEND:
        _defend(npc, params, player, draws)
    else:
        breaks_off = npc.mode == Mode.ATTACK and strike_begins and draws[0] < params.quick_defence_chance
        if breaks_off or has_clip_ended(npc, clips):
            enter_mode(npc, Mode.DEFEND, ClipKind.GUARD, 0)


@compiled
def _approach(npc: Row, params: Row, player: Row) -> None:
    """Walk towards the fighting position, and start to defend on arrival."""
    x_m, z_m = _offset_to_position(npc, params, player)
    fraction = _WALK_SPEED_M_S * TICK_S / max(math.hypot(x_m, z_m), 1e-9)
    npc.root[0] += min(fraction, 1) * x_m
    npc.root[2] += min(fraction, 1) * z_m
    if fraction >= 1:
        enter_mode(npc, Mode.DEFEND, ClipKind.GUARD, 0)


@compiled
def _defend(npc: Row, params: Row, player: Row, draws: Floats) -> None:
    """Keep defending, or else follow a player who has moved away, counter a strike, or attack.

    Halfway through a strike, the NPC plans a counter with probability `counter_chance`, and stores its direction in
    `counter_direction` (-1 for none). A planned counter starts with probability `reaction_chance` in each tick. With
    none planned and no strike under way, an attack in a random allowed direction starts with probability
    `attack_chance`.
    """
    if player.events & GESTURE_HALFWAY and draws[0] < params.counter_chance:
        npc.counter_direction = player.gesture  # the strike's direction: the sword has left the side that it came from
    x_m, z_m = _offset_to_position(npc, params, player)
    if math.hypot(x_m, z_m) > _MAX_OFFSET_M:
        enter_mode(npc, Mode.APPROACH, ClipKind.WALK, 0)
    elif npc.counter_direction >= 0:
        if draws[1] < params.reaction_chance:
            enter_mode(npc, Mode.ATTACK, ClipKind.COUNTER, npc.counter_direction)
    elif not npc.sees_strike and draws[1] < params.attack_chance:
        enter_mode(npc, Mode.ATTACK, ClipKind.ATTACK, params.attacks[int(draws[2] * params.attack_count)])


@compiled
def _offset_to_position(npc: Row, params: Row, player: Row) -> tuple[float, float]:
    """Return the x and z from the NPC to its fighting position, which is straight in front of the player."""
    return player.head[0] - npc.root[0], player.head[2] + params.distance_m - npc.root[2]


@compiled
def enter_mode(npc: Row, mode: Mode, clip: ClipKind, direction: int) -> None:
    """Switch to a mode and start its clip. Any planned counter is dropped."""
    npc.mode = mode.value
    npc.mode_start_tick = npc.tick
    npc.counter_direction = -1
    npc.has_hit = False
    start_clip(npc, clip, direction)


@compiled
def start_clip(npc: Row, clip: ClipKind, direction: int) -> None:
    """Start a clip, which fades in from the current pose."""
    npc.clip = clip.value
    npc.clip_direction = direction
    npc.clip_start_tick = npc.tick
    for point in range(len(npc.pose)):
        for axis in range(3):
            npc.blend_pose[point, axis] = npc.pose[point, axis]


@compiled
def has_clip_ended(npc: Row, clips: Table) -> bool:
    """Say whether the current clip has played to its end."""
    return bool(npc.tick - npc.clip_start_tick >= clips[npc.clip, npc.clip_direction].length)
