"""A level from a replay's events, which name every note that the player met."""

import numpy as np

from ghostplay import FileError, Motion, Part, Table
from ghostplay_beatsaber.beatmap import ARC, CHAIN, MIRRORED_DIRECTIONS, NOTE, Beatmap
from ghostplay_beatsaber.course.tables import BLOCK_AHEAD_M, LANE_M, Kind
from ghostplay_beatsaber.limits import LONGEST_S
from ghostplay_beatsaber.replays.recording import Outcome, Recording
from ghostplay_beatsaber.tempo import Tempo

LEFT_OUT = (
    "with no map, the level is rebuilt from the replay's events: walls, bombs, chain links and angle offsets "
    "are left out, and the note jump speed is estimated"
)
_BPM = 60.0  # unknown, so beats are seconds
_USUAL_NJS, _NJS_RANGE = 16.0, (5.0, 40.0)
_ASTRAY_M, _MOST_ASTRAY = 1.0, 0.1
_NOWHERE_S = -2 * LONGEST_S


def rebuild(recording: Recording, named: Table, motion: Motion, id: str) -> Beatmap:
    """Make the level that a replay's events describe. `named` has the BLOCK that each event's id names."""
    blocks = named[named["kind"] <= Kind.CHAIN_HEAD]
    blocks = blocks[np.argsort(blocks["time_s"], kind="stable")]
    if not len(blocks):
        raise FileError("records no notes, so its level cannot be rebuilt; give the map too")
    if blocks["is_off_grid"].any():
        raise FileError("records notes that are off the grid; give the map too")
    if "Degree" in id or _is_off_the_lanes(recording.events, named):
        raise FileError("is of a level whose lanes turn or move (as at 90 or 360 degrees); give the map too")
    if recording.header.left_handed:
        blocks["column"], blocks["colour"] = 3 - blocks["column"], 1 - blocks["colour"]
        blocks["direction"] = MIRRORED_DIRECTIONS[blocks["direction"]]
    return Beatmap(
        id=id,
        series=id.partition("/")[0],
        counts={"notes": len(blocks), "bombs": 0, "walls": 0},
        first_s=float(blocks["time_s"][0]),
        last_s=float(blocks["time_s"][-1]),
        notes=_as(NOTE, blocks),
        arcs=_arc_ends(blocks),
        chains=_chain_heads(blocks),
        tempo=Tempo.steady(_BPM),
        bpm=_BPM,
        njs=_njs(recording, named, motion),
    )


def _is_off_the_lanes(events: Table, named: Table) -> bool:
    """Any mode's lanes can turn. Then many cuts lie far to the side of their notes' columns."""
    is_cut = (events["outcome"] == Outcome.GOOD) & (named["kind"] != Kind.LINK)
    cuts = events[is_cut]
    is_astray = np.abs(cuts["point"][:, 0] - (named["column"][is_cut] - 1.5) * LANE_M) > _ASTRAY_M
    return bool(is_astray.sum() > _MOST_ASTRAY * len(cuts) + 1)


def _as(dtype: np.dtype[np.void], blocks: Table) -> Table:
    rows = np.zeros(len(blocks), dtype)
    for name in "time_s", "column", "row", "colour", "direction":
        rows[name] = blocks[name]
    return rows


def _arc_ends(blocks: Table) -> Table:
    """Which end belongs with which is not recorded, so each gets an arc whose other end is nowhere."""
    heads, tails = _as(ARC, blocks[blocks["arc_head"]]), _as(ARC, blocks[blocks["arc_tail"]])
    for name in "time_s", "column", "row":
        tails[f"tail_{name}"] = tails[name]
    heads["tail_time_s"] = tails["time_s"] = _NOWHERE_S
    return np.concatenate([tails, heads])


def _chain_heads(blocks: Table) -> Table:
    """Return a chain with no links and no tail for each chain's head."""
    chains = _as(CHAIN, blocks[blocks["kind"] == Kind.CHAIN_HEAD])
    chains["tail_time_s"] = _NOWHERE_S
    return chains


def _njs(recording: Recording, named: Table, motion: Motion) -> float:
    """A cut's point lies straight across the cut plane from the note's centre, whose depth tells its speed."""
    is_cut = (recording.events["outcome"] == Outcome.GOOD) & (named["kind"] == Kind.NOTE)
    cuts = recording.events[is_cut]
    with np.errstate(all="ignore"):
        point, normal, due_s = (
            cuts["point"].astype(float),
            cuts["normal"].astype(float),
            cuts["time_s"] - cuts["judged_s"],
        )
        aside_m = ((named["column"][is_cut] - 1.5) * LANE_M - point[:, 0]) / normal[:, 0]
        head_m = np.interp(cuts["judged_s"], motion.times_s, motion.poses[:, Part.HEAD, 2])
        to_come_m = point[:, 2] + aside_m * normal[:, 2] - BLOCK_AHEAD_M - head_m
        if recording.header.jump_distance_m > 1:  # see rules.flight.centre_of
            to_come_m = np.where(due_s > 0, to_come_m / (1 - head_m / recording.header.jump_distance_m), to_come_m)
        speeds = to_come_m / due_s
        speeds = speeds[(np.abs(due_s) > 0.01) & (np.abs(normal[:, 0]) > 0.5) & np.isfinite(speeds)]
    return float(np.clip(np.median(speeds), *_NJS_RANGE).round(2)) if len(speeds) else _USUAL_NJS
