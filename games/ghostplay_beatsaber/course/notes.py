"""Notes, bombs and chain links as blocks, for a right-handed player of 1.8 m."""

import functools
import math
from collections import defaultdict

import numpy as np

from ghostplay import Floats, Row, Table
from ghostplay_beatsaber.beatmap import Beatmap, Direction, is_on_grid
from ghostplay_beatsaber.course.tables import (
    BLOCK,
    LANE_M,
    ROW_TOPS_M,
    Kind,
    max_points,
)
from ghostplay_beatsaber.extensions import FIRST_DOT, cells_of, is_angle, rolls_rad

ROLLS_RAD = np.radians([180, 0, -90, 90, -135, 135, -45, 45, 0])  # by Direction
_SNAP_RAD = math.radians(40)
_SAME_TIME_S = 0.001
_NO_DIRECTION = 9  # the game gives it to every bomb
_POSITION = np.dtype([("time_s", "f8"), ("column", "i8"), ("row", "i8")])


def blocks_of(beatmap: Beatmap) -> Table:
    """Every block in order of time; at one time, notes come before links and bombs."""
    notes = _notes(beatmap)
    _mark_arcs(notes, beatmap)
    bombs = _placed(beatmap.bombs, Kind.BOMB)
    bombs["colour"], bombs["direction"] = -1, Direction.ANY
    bombs["raw_direction"] = _NO_DIRECTION
    starts_arc = _lie_at(_tails(beatmap.chains), beatmap.arcs)
    links = map(functools.partial(_links, is_extended=beatmap.is_extended), beatmap.chains, starts_arc)
    blocks = np.concatenate([notes, *links, bombs], dtype=BLOCK)
    blocks["max_points"] = max_points(blocks)
    for name, last in ("column", 3), ("row", 2):
        blocks[name] = cells_of(blocks[name]).round().clip(0, last)
    return blocks[np.argsort(blocks["time_s"], kind="stable")]


def _placed(objects: Table, kind: Kind) -> Table:
    blocks = np.zeros(len(objects), BLOCK)
    for name in ("time_s", "column", "row", "yaw_deg"):
        blocks[name] = objects[name]
    blocks["raw_column"] = objects["column"]
    blocks["raw_row"] = objects["row"]
    blocks["kind"], blocks["is_off_grid"] = kind, ~is_on_grid(objects)
    blocks["x_m"], blocks["y_m"] = (cells_of(objects["column"]) - 1.5) * LANE_M, _heights_m(objects["row"])
    return blocks


def _heights_m(rows: Table) -> Floats:
    """Mapping Extensions spaces its rows as the game does its upper two."""
    spaced_m = ROW_TOPS_M[1] + (cells_of(rows) - 1) * (ROW_TOPS_M[2] - ROW_TOPS_M[1])
    return np.where(np.isin(rows, range(3)), ROW_TOPS_M.take(rows, mode="clip"), spaced_m)


def _rolls_rad(directions: Table) -> Floats:
    return np.where(is_angle(directions), rolls_rad(directions), ROLLS_RAD.take(directions, mode="clip"))


def _notes(beatmap: Beatmap) -> Table:
    notes, directions = _placed(beatmap.notes, Kind.NOTE), beatmap.notes["direction"]
    notes["colour"], notes["roll_rad"] = beatmap.notes["colour"], _rolls_rad(directions)
    notes["raw_direction"] = directions
    nearest = np.cos(notes["roll_rad"][:, None] - ROLLS_RAD[: Direction.ANY]).argmax(axis=1)
    notes["direction"] = np.select(
        [directions >= FIRST_DOT, is_angle(directions)], [Direction.ANY, nearest], directions
    )
    notes["roll_rad"] += np.radians(beatmap.notes["angle_offset_deg"])
    for first, second in _pairs(notes):
        if not (notes[first]["is_off_grid"] or notes[second]["is_off_grid"]):
            _snap(notes[first], notes[second])
    notes["kind"][_lie_at(notes, beatmap.chains)] = Kind.CHAIN_HEAD
    return notes


def _mark_arcs(notes: Table, beatmap: Beatmap) -> None:
    """Mark the notes that get a free after-swing (`arc_head`) or a free before-swing (`arc_tail`)."""
    notes["arc_head"] = _lie_at(notes, beatmap.arcs)
    for sliders in beatmap.arcs, beatmap.chains:
        has_tail = sliders["tail_time_s"] - sliders["time_s"] > _SAME_TIME_S
        notes["arc_tail"] |= _lie_at(notes, _tails(sliders[has_tail]))
    if beatmap.conditions.old_chain_heads:
        # Before version 1.40 a note had one role only: a chain's head, else an arc's tail, else an arc's head.
        is_plain = notes["kind"] == Kind.NOTE
        notes["arc_tail"] &= is_plain
        notes["arc_head"] &= is_plain & ~notes["arc_tail"]


def _tails(sliders: Table) -> Table:
    """Return the time, column and row at which each arc or chain ends."""
    return np.array(sliders[["tail_time_s", "tail_column", "tail_row"]].tolist(), _POSITION)


def _lie_at(objects: Table, positions: Table) -> Table:
    """Return whether each object has the time, column and row of any of the positions."""
    found = np.zeros(len(objects), bool)
    order = objects["time_s"].argsort(kind="stable")
    times_s = objects["time_s"][order]
    starts = times_s.searchsorted(positions["time_s"] - _SAME_TIME_S)
    ends = times_s.searchsorted(positions["time_s"] + _SAME_TIME_S)
    for start, end, column, row in zip(starts, ends, positions["column"], positions["row"], strict=True):
        near = order[start:end]
        found[near] |= (objects["column"][near] == column) & (objects["row"][near] == row)
    return found


def _pairs(notes: Table) -> list[list[int]]:
    """Where exactly two notes share a time and a colour."""
    moments = np.cumsum(np.diff(notes["time_s"], prepend=-np.inf) > _SAME_TIME_S)
    groups = defaultdict(list)
    for index, key in enumerate((2 * moments + notes["colour"]).tolist()):
        groups[key].append(index)
    return [group for group in groups.values() if len(group) == 2]


def _snap(a: Row, b: Row) -> None:
    """Turn a pair onto the line through them, so that one straight swing cuts both."""
    if a["direction"] == Direction.ANY:
        a, b = b, a
    across, up = b["column"] - a["column"], b["row"] - a["row"]
    if b["direction"] not in (a["direction"], Direction.ANY) or across == up == 0:
        return
    roll_rad = ROLLS_RAD[a["direction"]]
    turn_rad = math.remainder(math.atan2(across, -up) - roll_rad, math.pi)
    if a["direction"] == Direction.ANY or abs(turn_rad) <= _SNAP_RAD:
        a["roll_rad"] = b["roll_rad"] = roll_rad + turn_rad


def _links(chain: Row, starts_arc: bool, is_extended: bool) -> Table:
    """Lay a chain's links along a quadratic Bezier curve. Points in the plane are complex numbers here."""
    links = _placed(np.repeat(chain, max(chain["slices"] - 1, 0)), Kind.LINK)
    if not len(links):
        return links
    head = complex(links["x_m"][0], links["y_m"][0])
    tail_row = chain["tail_row"] if is_extended else chain["tail_row"].clip(0, 2)
    tail = complex((cells_of(chain["tail_column"]) - 1.5) * LANE_M, _heights_m(tail_row)) - head
    heading = -1j * np.exp(1j * _rolls_rad(chain["direction"]))  # a dot's chain curves as a down chain does
    middle = heading * abs(tail) / 2
    progress = np.arange(1, len(links) + 1) / len(links)
    along = progress * chain["squish"]
    places = head + 2 * (1 - along) * along * middle + along**2 * tail
    tangents = (1 - along) * middle + along * (tail - middle)
    links["time_s"] += progress * (chain["tail_time_s"] - chain["time_s"])
    links["x_m"], links["y_m"], links["roll_rad"] = places.real, places.imag, np.angle(1j * tangents)
    links["colour"], links["direction"] = chain["colour"], Direction.ANY
    links["raw_direction"] = Direction.ANY
    links["raw_column"][-1] = chain["tail_column"]
    links["raw_row"][-1] = chain["tail_row"]
    links["arc_head"][-1] = starts_arc
    return links
