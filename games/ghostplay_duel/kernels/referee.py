"""Judging both blades over one tick. A hit counts from the waist up."""

import math
from typing import NamedTuple

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, cross, dot, length, sub, unit, vector
from ghostplay_duel.fencer.skeleton import CROWN, HEAD, HILT, NECK, SPINE, TIP
from ghostplay_duel.fencer.tables import EIGHTHS, TICK_S, Blow, Clip, Mode
from ghostplay_duel.kernels.animation import own_point
from ghostplay_duel.kernels.behaviour import enter
from ghostplay_duel.kernels.contact import Segment, first_touch

_TRUNK_M, _HEAD_M, _BLADES_M = 0.16, 0.11, 0.04  # how near a blade must come
_NECK_BELOW_M, _WAIST_BELOW_M = 0.17, 0.58  # the eyes of a player of the usual height
_CUTTING_M_S = 3.0  # of the tip
_LEAST_ACROSS = math.sin(math.radians(25))  # a blade that lies more nearly in the plane of a cut lets it glance by
_SPENT_TICKS, _STOPPED_TICKS = 24, 15


class Figure(NamedTuple):
    blade: Segment
    trunk: Segment
    head: Segment


@compiled
def opponent_figure(fighter: Row) -> Figure:
    return Figure(_bone(fighter, HILT, TIP), _bone(fighter, SPINE, NECK), _bone(fighter, HEAD, CROWN))


@compiled
def _bone(fighter: Row, start: int, end: int) -> Segment:
    return own_point(fighter, fighter.pose[start]), own_point(fighter, fighter.pose[end])


@compiled
def player_figure(player: Row, size: float) -> Figure:
    """The trunk hangs straight under the head."""
    x, y, z = head = vector(player.head)
    trunk = (x, y - size * _WAIST_BELOW_M, z), (x, y - size * _NECK_BELOW_M, z)
    return Figure((vector(player.hilt), vector(player.tip)), trunk, (head, head))


@compiled
def judge_attack(
    fighter: Row, clips: Table, opponent: tuple[Figure, Figure], player: tuple[Figure, Figure], record: Row
) -> None:
    """Each figure is given before and after the tick."""
    clip, age = clips[fighter.clip, fighter.direction], fighter.tick - fighter.clip_since
    if fighter.mode != Mode.ATTACK or fighter.has_hit or not clip.swings <= age <= clip.passes:
        return
    (stopped, stopped_at), (hit, hit_at) = _meets_blade(opponent, player), _meets_body(opponent, player)
    if hit < stopped:
        record.attack, fighter.has_hit = Blow.HIT.value, True
        record.attack_at[0], record.attack_at[1], record.attack_at[2] = hit_at
    elif stopped <= 1:
        record.attack = Blow.STOPPED.value
        record.attack_at[0], record.attack_at[1], record.attack_at[2] = stopped_at
        enter(fighter, Mode.PARRIED, Clip.RECOIL, fighter.direction)


@compiled
def judge_strike(fighter: Row, opponent: tuple[Figure, Figure], player: tuple[Figure, Figure], record: Row) -> None:
    """Nothing holds a player's hand back. A strike is blocked if it meets the blade, and then goes on to the body."""
    going = sub(player[1].blade[1], player[0].blade[1])
    if length(going) < _CUTTING_M_S * TICK_S or fighter.tick < fighter.spent_until or fighter.mode == Mode.HIT:
        return
    is_stopped = fighter.tick < fighter.stopped_until and dot(going, vector(fighter.stopped_going)) > 0
    (stopped, stopped_at), (hit, hit_at) = _meets_blade(player, opponent), _meets_body(player, opponent)
    if not is_stopped and stopped <= min(hit, 1):
        is_stopped, fighter.stopped_until = True, fighter.tick + _STOPPED_TICKS
        for axis in range(3):
            fighter.stopped_at[axis], fighter.stopped_going[axis] = stopped_at[axis], going[axis]
    if hit > 1:
        return
    direction = round(math.atan2(going[1], going[0]) * EIGHTHS / math.tau) % EIGHTHS
    record.strike = Blow.STOPPED.value if is_stopped else Blow.HIT.value
    record.strike_at[0], record.strike_at[1], record.strike_at[2] = vector(fighter.stopped_at) if is_stopped else hit_at
    fighter.spent_until = fighter.tick + _SPENT_TICKS
    if not is_stopped:
        enter(fighter, Mode.HIT, Clip.FLINCH, direction)


@compiled
def _meets_blade(striker: tuple[Figure, Figure], other: tuple[Figure, Figure]) -> tuple[float, Vector]:
    (hilt, tip), guard = striker[1].blade, other[1].blade
    normal = unit(cross(sub(tip, hilt), sub(tip, striker[0].blade[1])))
    if abs(dot(normal, unit(sub(guard[1], guard[0])))) < _LEAST_ACROSS:
        return math.inf, tip
    return first_touch((striker[0].blade, striker[1].blade), (other[0].blade, guard), _BLADES_M)


@compiled
def _meets_body(striker: tuple[Figure, Figure], other: tuple[Figure, Figure]) -> tuple[float, Vector]:
    blade = striker[0].blade, striker[1].blade
    trunk = first_touch(blade, (other[0].trunk, other[1].trunk), _TRUNK_M)
    head = first_touch(blade, (other[0].head, other[1].head), _HEAD_M)
    return trunk if trunk[0] <= head[0] else head
