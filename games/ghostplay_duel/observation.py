"""What a player sees of the opponent: its pose, and the clip that it has begun. Nothing that it has yet to decide."""

import math

import numpy as np

from ghostplay import BLOCK, OPENING, Floats, Goals, Observation, Row, Stream, Table
from ghostplay_duel.fencer.skeleton import CHEST, HEAD, HILT, TIP
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.fencer.tables import EIGHTHS, TICK_S, Mode
from ghostplay_duel.fight import Fight, sword_hand

_WAYS = np.array([(math.cos(math.tau * n / EIGHTHS), math.sin(math.tau * n / EIGHTHS), 0) for n in range(EIGHTHS)])
_TURNED = np.array([-1.0, 1, -1])  # from its frame to the room's
_GUARDED, _BUSY = 0.2, 1.0  # the promise of an opening while it defends, and while it attacks or reels from a parry
_COVERED_M = 0.15  # a blade whose middle is this far to one side covers that side


def observe(fight: Fight) -> Observation:
    fighter, parts = fight.fighter[0], 1 << sword_hand(fight.player)
    points = fighter["root"] + _TURNED * fighter["pose"][[CHEST, HEAD, HILT, TIP]]
    openings, blocks = _openings(fighter, points, parts), _blocks(fighter, fight.clips.table, parts)
    goals = Goals(openings=openings, blocks=blocks, tool_length_m=SWORD_M, is_two_handed=True)
    streams = {
        "opponent": Stream(np.zeros(1), np.append(points, openings["promise"].max(initial=0))[None]),
        "attacks": Stream(blocks["time_s"] - fight.time_s, np.hstack([blocks["position"], blocks["across"]])),
    }
    return Observation(time_s=fight.time_s, goals=goals, streams=streams)


def _openings(fighter: Row, points: Floats, parts: int) -> Table:
    if fighter["mode"] in (Mode.APPROACH, Mode.HIT):
        return np.zeros(0, OPENING)
    chest, _, hilt, tip = points
    (free,) = np.nonzero(_WAYS @ (chest - (hilt + tip) / 2) < _COVERED_M)
    openings = np.zeros(len(free), OPENING)
    openings["id"], openings["seen_s"] = EIGHTHS * fighter["since"] + free, fighter["since"] * TICK_S
    openings["parts"], openings["position"], openings["direction"] = parts, chest, _WAYS[free]
    openings["promise"] = _GUARDED if fighter["mode"] == Mode.DEFEND else _BUSY
    return openings


def _blocks(fighter: Row, clips: Table, parts: int) -> Table:
    clip, since = clips[fighter["clip"], fighter["direction"]], fighter["since"]
    if fighter["mode"] != Mode.ATTACK or fighter["tick"] > since + clip["arrives"]:
        return np.zeros(0, BLOCK)
    blocks = np.zeros(1, BLOCK)
    blocks["id"], blocks["seen_s"], blocks["time_s"] = since, since * TICK_S, (since + clip["arrives"]) * TICK_S
    blocks["parts"], blocks["across"] = parts, _TURNED * clip["across"]
    blocks["position"] = fighter["root"] + _TURNED * clip["met_at"]
    return blocks
