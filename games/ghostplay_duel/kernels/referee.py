"""Judging whether each fighter's blade hits the other's body or is blocked during one tick (a step of 1/60 s).

A hit counts from the waist up. A strike is a blow by the player, and an attack is one by the opponent, the NPC
(non-player character).

`npc` is the record of the NPC's state, including its mode and current clip (animation). `clips` gives each clip's
timing: an attack can hit from its `swing_tick` to its `pass_tick`. `record` is the tick's log entry, to fill in.
"""

import math
from typing import NamedTuple, TypeAlias

from ghostplay import Row, Table, compiled
from ghostplay.vectors import Vector, cross, dot, length, sub, unit, vector
from ghostplay_duel.kernels.animation import switch_frame
from ghostplay_duel.kernels.behaviour import enter_mode
from ghostplay_duel.kernels.collision import Segment, first_contact
from ghostplay_duel.skeleton import CROWN, HEAD, HILT, NECK, SPINE, TIP
from ghostplay_duel.tables import DIRECTION_COUNT, TICK_S, ClipKind, Contact, Mode

# A blade touches each of these within this distance.
_TRUNK_RADIUS_M = 0.16
_HEAD_RADIUS_M = 0.11
_BLADE_GAP_M = 0.04

# For a player as tall as the NPC
_NECK_BELOW_EYES_M = 0.17
_WAIST_BELOW_EYES_M = 0.58

_MIN_TIP_SPEED_M_S = 3.0  # a slower sword does not cut
_MIN_BLOCK_SINE = math.sin(math.radians(25))  # a blade within this angle of a cut's plane does not block it
_COOLDOWN_TICKS = 24  # after a strike, no new one counts for this long
_BLOCK_TICKS = 15  # after meeting the NPC's blade, a strike counts as blocked for this long


class Colliders(NamedTuple):
    """A fighter's collision shapes, as line segments in world coordinates."""

    blade: Segment
    trunk: Segment
    head: Segment


Moving: TypeAlias = tuple[Colliders, Colliders]  # before and after a tick


@compiled
def npc_colliders(npc: Row) -> Colliders:
    """Return the NPC's colliders in its current pose."""
    return Colliders(_world_bone(npc, HILT, TIP), _world_bone(npc, SPINE, NECK), _world_bone(npc, HEAD, CROWN))


@compiled
def _world_bone(npc: Row, start: int, end: int) -> Segment:
    """Return the segment between two points of the NPC's pose, in world coordinates."""
    return switch_frame(npc, npc.pose[start]), switch_frame(npc, npc.pose[end])


@compiled
def player_colliders(player: Row, scale: float) -> Colliders:
    """Return the player's colliders, with the trunk straight under the head.

    `player` has the positions of the head, hilt and tip. `scale` is the player's height divided by the NPC's.
    """
    head = vector(player.head)
    x, y, z = head
    waist = x, y - scale * _WAIST_BELOW_EYES_M, z
    neck = x, y - scale * _NECK_BELOW_EYES_M, z
    return Colliders((vector(player.hilt), vector(player.tip)), (waist, neck), (head, head))


@compiled
def judge_attack(npc: Row, clips: Table, opponent: Moving, player: Moving, record: Row) -> None:
    """Record whether the NPC's swing hits the player or is parried, whichever comes first.

    A parry makes the NPC recoil. Nothing is recorded unless the NPC is in the swinging part of an attack that has not
    hit yet.
    """
    clip = clips[npc.clip, npc.clip_direction]
    age = npc.tick - npc.clip_start_tick
    is_swinging = npc.mode == Mode.ATTACK and clip.swing_tick <= age <= clip.pass_tick
    if not is_swinging or npc.has_hit:
        return
    block_time, block_point = _blade_contact(opponent, player)
    hit_time, hit_point = _body_contact(opponent, player)
    if hit_time < block_time:
        record.attack = Contact.HIT.value
        record.attack_point[0], record.attack_point[1], record.attack_point[2] = hit_point
        npc.has_hit = True
    elif block_time <= 1:
        record.attack = Contact.BLOCKED.value
        record.attack_point[0], record.attack_point[1], record.attack_point[2] = block_point
        enter_mode(npc, Mode.PARRIED, ClipKind.RECOIL, npc.clip_direction)


@compiled
def judge_strike(npc: Row, opponent: Moving, player: Moving, record: Row) -> None:
    """Record whether the player's strike hits the NPC or is blocked. A hit makes the NPC flinch.

    A virtual blade cannot stop a real hand. So a strike is recorded only when it reaches the body, and counts as
    blocked if it met the NPC's blade on the way.

    Such a meeting is remembered in `npc` for _BLOCK_TICKS, and counts only while the player's tip keeps moving the same
    way. Nothing is judged if the tip is too slow, if the last strike was too recent, or while the NPC flinches.
    """
    travel = sub(player[1].blade[1], player[0].blade[1])  # of the tip
    is_too_slow = length(travel) < _MIN_TIP_SPEED_M_S * TICK_S
    if is_too_slow or npc.tick < npc.cooldown_end_tick or npc.mode == Mode.HIT:
        return
    is_blocked = npc.tick < npc.block_end_tick and dot(travel, vector(npc.blocked_travel)) > 0
    block_time, block_point = _blade_contact(player, opponent)
    hit_time, hit_point = _body_contact(player, opponent)
    if not is_blocked and block_time <= min(hit_time, 1):
        is_blocked = True
        npc.block_end_tick = npc.tick + _BLOCK_TICKS
        for axis in range(3):
            npc.block_point[axis] = block_point[axis]
            npc.blocked_travel[axis] = travel[axis]
    if hit_time > 1:
        return
    npc.cooldown_end_tick = npc.tick + _COOLDOWN_TICKS
    if is_blocked:
        record.strike = Contact.BLOCKED.value
        record.strike_point[0], record.strike_point[1], record.strike_point[2] = vector(npc.block_point)
    else:
        record.strike = Contact.HIT.value
        record.strike_point[0], record.strike_point[1], record.strike_point[2] = hit_point
        direction = round(math.atan2(travel[1], travel[0]) * DIRECTION_COUNT / math.tau) % DIRECTION_COUNT
        enter_mode(npc, Mode.HIT, ClipKind.FLINCH, direction)


@compiled
def _blade_contact(attacker: Moving, defender: Moving) -> tuple[float, Vector]:
    """Return when and where the defender's blade blocks the attacker's.

    The time is a fraction of the tick, or infinity if there is no block. A blade that lies nearly in the plane of the
    cut does not block, even if the two touch.
    """
    hilt, tip = attacker[1].blade
    guard = defender[1].blade
    cut_normal = unit(cross(sub(tip, hilt), sub(tip, attacker[0].blade[1])))
    if abs(dot(cut_normal, unit(sub(guard[1], guard[0])))) < _MIN_BLOCK_SINE:
        return math.inf, tip
    return first_contact((attacker[0].blade, attacker[1].blade), (defender[0].blade, guard), _BLADE_GAP_M)


@compiled
def _body_contact(attacker: Moving, defender: Moving) -> tuple[float, Vector]:
    """Return when and where the attacker's blade meets the defender's trunk or head.

    The time is a fraction of the tick, or infinity if there is no hit.
    """
    blade = attacker[0].blade, attacker[1].blade
    trunk_contact = first_contact(blade, (defender[0].trunk, defender[1].trunk), _TRUNK_RADIUS_M)
    head_contact = first_contact(blade, (defender[0].head, defender[1].head), _HEAD_RADIUS_M)
    return trunk_contact if trunk_contact[0] <= head_contact[0] else head_contact
