"""The state machine of the paper's figure 2. It knows of the player's strikes only what the recogniser tells it.

Its waits are exponential, so each is a throw of the dice at every tick, and no time is ever drawn in advance.
"""

import math

from ghostplay import Floats, Row, Table, compiled
from ghostplay_duel.fencer.tables import BEGIN, END, HALFWAY, TICK_S, Clip, Mode

_WALK_M_S = 1.0
_TOO_FAR_M = 0.35  # from its place before the player, to walk again


@compiled
def decide(fighter: Row, temper: Row, clips: Table, player: Row, dice: Floats) -> None:
    if player.events & (BEGIN | END):
        fighter.sees_strike = player.events & BEGIN > 0
    is_over = fighter.tick - fighter.clip_since >= clips[fighter.clip, fighter.direction].ticks
    if fighter.mode == Mode.APPROACH:
        _approach(fighter, temper, player)
    elif fighter.mode == Mode.DEFEND:
        _defend(fighter, temper, player, dice)
    elif is_over or (fighter.mode == Mode.ATTACK and player.events & BEGIN and dice[0] < temper.quick_defence):
        enter(fighter, Mode.DEFEND, Clip.GUARD, 0)


@compiled
def _approach(fighter: Row, temper: Row, player: Row) -> None:
    aside_m, ahead_m = _way(fighter, temper, player)
    share = _WALK_M_S * TICK_S / max(math.hypot(aside_m, ahead_m), 1e-9)
    fighter.root[0] += min(share, 1) * aside_m
    fighter.root[2] += min(share, 1) * ahead_m
    if share >= 1:
        enter(fighter, Mode.DEFEND, Clip.GUARD, 0)


@compiled
def _defend(fighter: Row, temper: Row, player: Row, dice: Floats) -> None:
    if player.events & HALFWAY and dice[0] < temper.counter:
        fighter.counter = player.gesture  # it comes from the side that the player's strike has left bare
    aside_m, ahead_m = _way(fighter, temper, player)
    if math.hypot(aside_m, ahead_m) > _TOO_FAR_M:
        enter(fighter, Mode.APPROACH, Clip.WALK, 0)
    elif fighter.counter >= 0:
        if dice[1] < temper.react:
            enter(fighter, Mode.ATTACK, Clip.COUNTER, fighter.counter)
    elif not fighter.sees_strike and dice[1] < temper.attack:
        enter(fighter, Mode.ATTACK, Clip.ATTACK, temper.attacks[int(dice[2] * temper.attack_count)])


@compiled
def _way(fighter: Row, temper: Row, player: Row) -> tuple[float, float]:
    """From where it stands to its place before the player."""
    return player.head[0] - fighter.root[0], player.head[2] + temper.distance_m - fighter.root[2]


@compiled
def enter(fighter: Row, mode: Mode, clip: Clip, direction: int) -> None:
    fighter.mode, fighter.since, fighter.counter, fighter.has_hit = mode.value, fighter.tick, -1, False
    play(fighter, clip, direction)


@compiled
def play(fighter: Row, clip: Clip, direction: int) -> None:
    """Start a clip, blended in from the present pose."""
    fighter.clip, fighter.direction, fighter.clip_since = clip.value, direction, fighter.tick
    for point in range(len(fighter.pose)):
        for axis in range(3):
            fighter.faded[point, axis] = fighter.pose[point, axis]
