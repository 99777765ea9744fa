"""What a player sees of the opponent: its pose and the animation that it has started, but no future decision.

It is given in two forms. Goals are tables for rule-based players: openings (places to hit, whose `promise` runs from 0
for sure to be parried to 1 for unguarded) and blocks (where and when to hold the sword to parry). Streams are feature
arrays for neural players.

`npc` is the opponent's state, a clip is one of its animations, and a tick is a simulation step of 1/60 s. `parts` is a
bit mask that names the player's sword hand.
"""

import math

import numpy as np

from ghostplay import BLOCK, OPENING, Floats, Goals, Observation, Row, State, Stream, Table
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.skeleton import CHEST, HEAD, HILT, TIP
from ghostplay_duel.state import DuelState, sword_hand
from ghostplay_duel.tables import DIRECTION_COUNT, TICK_S, Mode

_STRIKE_ANGLES = [math.tau * direction / DIRECTION_COUNT for direction in range(DIRECTION_COUNT)]
_STRIKE_DIRECTIONS = np.array([(math.cos(angle), math.sin(angle), 0) for angle in _STRIKE_ANGLES])
_NPC_TO_WORLD = np.array([-1.0, 1, -1])  # the opponent faces -z
_COVERED_M = 0.15  # a blade whose middle is this far to one side of the chest covers that side

# How promising an opening is while the opponent defends, and while it attacks or recoils from a parry
_DEFENDING_PROMISE = 0.2
_BUSY_PROMISE = 1.0


def observe(state: State) -> Observation:
    """Return the player's current view of the opponent, as both goals and streams.

    The stream "opponent" has one row: the positions of the chest, head, hilt and tip, and the best opening's promise.
    The stream "attacks" has a row for the attack that is on its way, if any: where to parry it, and the axis along
    which to hold the blade.
    """
    duel = DuelState.expect(state)
    npc = duel.npc[0]
    parts = 1 << sword_hand(duel.player)
    points = npc["root"] + _NPC_TO_WORLD * npc["pose"][[CHEST, HEAD, HILT, TIP]]
    openings = _find_openings(npc, points, parts)
    blocks = _find_blocks(npc, duel.clips.table, parts)
    goals = Goals(openings=openings, blocks=blocks, tool_length_m=SWORD_M, is_two_handed=True)
    streams = {
        "opponent": Stream(np.zeros(1), np.append(points, openings["promise"].max(initial=0))[None]),
        "attacks": Stream(blocks["time_s"] - duel.time_s, np.hstack([blocks["position"], blocks["across"]])),
    }
    return Observation(time_s=duel.time_s, goals=goals, streams=streams)


def _find_openings(npc: Row, points: Floats, parts: int) -> Table:
    """Return an opening for each direction of cut that the opponent's blade does not cover.

    `points` are the opponent's chest, head, hilt and tip in world coordinates. There are no openings while it walks up
    or flinches from a hit.
    """
    if npc["mode"] in (Mode.APPROACH, Mode.HIT):
        return np.zeros(0, OPENING)
    chest, _, hilt, tip = points
    directions = np.flatnonzero(_STRIKE_DIRECTIONS @ (chest - (hilt + tip) / 2) < _COVERED_M)
    openings = np.zeros(len(directions), OPENING)
    openings["id"] = DIRECTION_COUNT * npc["mode_start_tick"] + directions
    openings["seen_s"] = npc["mode_start_tick"] * TICK_S
    openings["parts"] = parts
    openings["position"] = chest
    openings["direction"] = _STRIKE_DIRECTIONS[directions]
    openings["promise"] = _DEFENDING_PROMISE if npc["mode"] == Mode.DEFEND else _BUSY_PROMISE
    return openings


def _find_blocks(npc: Row, clips: Table, parts: int) -> Table:
    """Return a table with one block if the opponent's attack is on its way, and otherwise an empty table."""
    clip = clips[npc["clip"], npc["clip_direction"]]
    arrival_tick = npc["mode_start_tick"] + clip["arrival_tick"]
    if npc["mode"] != Mode.ATTACK or npc["tick"] > arrival_tick:
        return np.zeros(0, BLOCK)
    blocks = np.zeros(1, BLOCK)
    blocks["id"] = npc["mode_start_tick"]
    blocks["seen_s"] = npc["mode_start_tick"] * TICK_S
    blocks["time_s"] = arrival_tick * TICK_S
    blocks["parts"] = parts
    blocks["position"] = npc["root"] + _NPC_TO_WORLD * clip["parry_point"]
    blocks["across"] = _NPC_TO_WORLD * clip["parry_direction"]
    return blocks
