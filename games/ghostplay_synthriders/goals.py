"""A track as neutral goals."""

import numpy as np

from ghostplay import HAZARD, PATH, TOUCH, Goals, Level, Part, Player, Table
from ghostplay_synthriders.track import IN_VIEW_S, Hand, Track
from ghostplay_synthriders.walls import gaps_m, rods_of

_PARTS = np.array([1 << Part.RIGHT, 1 << Part.LEFT, *[1 << Part.LEFT | 1 << Part.RIGHT] * 2])  # by Hand
_PASSES_S = 0.02  # a wall is flat, and the head must be clear of it for a moment
_OUT_OF_THE_WAY_M = 0.6  # from the head at rest. Pictures are made of thousands of such walls.


def goals_of(level: Level, player: Player) -> Goals:
    track = Track.expect(level)
    touches, paths = _for_hands(track.notes, TOUCH, track, player), _for_hands(track.pieces, PATH, track, player)
    rows = np.flatnonzero(~track.targets["is_rail"])
    touches["id"][track.targets["note"][rows]] = rows
    touches["punch_m_s"][:, 2] = track.stage.punch_m_s * (track.stage.mode == "force")
    touches["punch_m_s"][track.pieces["note"]] = 0
    paths["until_s"], paths["end"] = track.pieces["until_s"], track.stage.room(track.pieces["end"], player)
    rods = rods_of(track.walls)
    hazards = _hazards(rods[gaps_m(rods, track.stage.head) < _OUT_OF_THE_WAY_M], track, player)
    return Goals(touches=touches, paths=paths, hazards=hazards)


def _for_hands(objects: Table, dtype: np.dtype[np.void], track: Track, player: Player) -> Table:
    goals = _coming(objects["time_s"], dtype, track)
    goals["parts"], goals["together"] = _PARTS[objects["hand"]], objects["hand"] == Hand.BOTH
    goals["position"], goals["radius_m"] = track.stage.room(objects["place"], player), track.stage.touch_m
    return goals


def _hazards(rods: Table, track: Track, player: Player) -> Table:
    hazards = _coming(rods["time_s"] - _PASSES_S, HAZARD, track)
    starts, ends = (track.stage.room(rods[name], player) * (1, 1, 0) for name in ("start", "end"))
    hazards["until_s"], hazards["parts"] = rods["time_s"] + _PASSES_S, 1 << Part.HEAD
    hazards["position"], hazards["span_m"] = (starts + ends) / 2, (ends - starts) / 2
    hazards["radius_m"] = rods["radius_m"] + track.stage.head_m
    return hazards


def _coming(times_s: Table, dtype: np.dtype[np.void], track: Track) -> Table:
    goals = np.zeros(len(times_s), dtype)
    goals["id"], goals["time_s"], goals["seen_s"] = np.arange(len(times_s)), times_s, times_s - IN_VIEW_S
    goals["velocity"][:, 2] = -track.stage.speed_m_s
    return goals
