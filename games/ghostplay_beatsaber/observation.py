"""A course as a generator sees it: goals for those that plan, and object streams for those that learn."""

import functools
from bisect import bisect_left

import numpy as np
from attrs import frozen

from ghostplay import HAZARD, STRIKE, Floats, Goals, Level, Observation, Part, Player, State, Stream, Table
from ghostplay_beatsaber.beatmap import Beatmap, Direction
from ghostplay_beatsaber.course.jump import lift_m
from ghostplay_beatsaber.course.layout import Course, lay_out
from ghostplay_beatsaber.course.tables import (
    AFTER_DEG,
    BEFORE_DEG,
    BLADE_M,
    BOMB_RADIUS_M,
    LANE_M,
    LEEWAY_DEG,
    MISSED_AFTER_S,
    NOTE_SIZE_M,
    Kind,
)
from ghostplay_beatsaber.places import block_centres, facings_of, slab_boxes

HORIZON_S = 2.0  # the paper's look-ahead
_HANDS = 1 << Part.LEFT | 1 << Part.RIGHT


@frozen(eq=False)
class Timeline:
    """Rows in order of time, of which any few seconds can be had without looking at the rest."""

    rows: Table
    due_s: Floats
    until_s: Floats
    starts_s: list[float]  # the same as `due_s`; a list is quicker to search
    gone_s: list[float]  # when each row and all before it are over

    @staticmethod
    def of(rows: Table, due_s: Floats, until_s: Floats) -> "Timeline":
        order = np.argsort(due_s, kind="stable")
        due_s, until_s, gone_s = due_s[order], until_s[order], np.maximum.accumulate(until_s[order])
        return Timeline(rows.take(order, axis=0), due_s, until_s, due_s.tolist(), gone_s.tolist())

    def coming(self, now_s: float) -> Table:
        """The indices of the rows in view."""
        first, last = bisect_left(self.gone_s, now_s), bisect_left(self.starts_s, now_s + HORIZON_S)
        return first + (self.until_s[first:last] >= now_s).nonzero()[0]


def observe(state: State) -> Observation:
    level, player, now_s = state.level, state.player, state.time_s
    strikes, hazards, facings, kinds = _timelines(lay_out(level, player))
    streams = {}
    for name, timeline in kinds.items():
        rows = timeline.coming(now_s)
        streams[name] = Stream(timeline.due_s.take(rows) - now_s, timeline.rows.take(rows, axis=0))
    goals = Goals(
        strikes=strikes.rows.take(strikes.coming(now_s)),
        hazards=hazards.rows.take(hazards.coming(now_s)),
        facings=facings.rows.take(facings.coming(now_s)),
        tool_length_m=BLADE_M,
    )
    return Observation(time_s=now_s, goals=goals, streams=streams, lift_m=_usual_lift_m(level, player.height_m))


def overview(level: Level, player: Player) -> Observation:
    strikes, hazards, facings, _ = _timelines(lay_out(level, player))
    goals = Goals(strikes=strikes.rows, hazards=hazards.rows, facings=facings.rows, tool_length_m=BLADE_M)
    return Observation(time_s=0.0, goals=goals, lift_m=_usual_lift_m(level, player.height_m), horizon_s=HORIZON_S)


@functools.lru_cache(maxsize=8)
def _usual_lift_m(level: Level, height_m: float) -> float:
    """Automatic height follows every duck, so take what most notes met."""
    level = Beatmap.expect(level)
    return float(np.median(lift_m(level, height_m, np.r_[level.first_s, level.notes["time_s"]])))


@functools.lru_cache(maxsize=8)
def _timelines(course: Course) -> tuple[Timeline, Timeline, Timeline, dict[str, Timeline]]:
    targets, bombs, slabs = course.targets, course.bombs, course.slabs
    notes = targets[targets["kind"] != Kind.LINK]
    hazards = np.concatenate([_bomb_hazards(bombs), _wall_hazards(slabs)], dtype=HAZARD)
    hazards["id"] = np.arange(len(hazards))
    # The features of the paper's section 3.4, in lanes and seconds.
    left, right, bottom, top = (slabs[side] / LANE_M for side in ("left_m", "right_m", "bottom_m", "top_m"))
    walls = np.column_stack([left + 2, bottom, right - left, top - bottom, slabs["end_s"] - slabs["start_s"]])
    streams = {
        "notes": _stream(notes, "column", "row", "colour", "direction"),
        "bombs": _stream(bombs, "column", "row"),
        "walls": Timeline.of(walls.astype(np.float32), slabs["start_s"], slabs["end_s"]),
    }
    strikes = Timeline.of(strikes_of(targets), targets["time_s"], targets["time_s"] + MISSED_AFTER_S)
    facings = facings_of(targets)
    turns = Timeline.of(facings, facings["time_s"], facings["time_s"] + MISSED_AFTER_S)
    return strikes, Timeline.of(hazards, hazards["time_s"], hazards["until_s"]), turns, streams


def _stream(blocks: Table, *features: str) -> Timeline:
    rows = np.column_stack([blocks[name] for name in features]).astype(np.float32)
    return Timeline.of(rows, blocks["time_s"], blocks["time_s"] + MISSED_AFTER_S)


def _flying(blocks: Table, dtype: np.dtype[np.void]) -> Table:
    goals = np.zeros(len(blocks), dtype)
    goals["time_s"], goals["seen_s"] = blocks["time_s"], blocks["time_s"] - blocks["half_jump_s"]
    goals["position"], goals["yaw_deg"] = block_centres(blocks), blocks["yaw_deg"]
    goals["velocity"][:, 2] = -blocks["njs"]
    return goals


def strikes_of(targets: Table) -> Table:
    strikes, is_link = _flying(targets, STRIKE), targets["kind"] == Kind.LINK
    has_arrow = targets["direction"] != Direction.ANY
    strikes["id"] = np.arange(len(targets))
    strikes["parts"] = 1 << (Part.LEFT + targets["colour"])
    strikes["radius_m"] = np.where(is_link, 0, NOTE_SIZE_M / 2)
    strikes["direction"][:, 0] = np.sin(targets["roll_rad"]) * has_arrow
    strikes["direction"][:, 1] = -np.cos(targets["roll_rad"]) * has_arrow
    strikes["leeway_deg"] = LEEWAY_DEG
    strikes["wind_up_deg"] = np.where(is_link, 0, BEFORE_DEG)
    strikes["follow_through_deg"] = np.where(targets["kind"] == Kind.NOTE, AFTER_DEG, 0)
    return strikes


def _bomb_hazards(bombs: Table) -> Table:
    hazards = _flying(bombs, HAZARD)
    hazards["until_s"], hazards["radius_m"] = bombs["time_s"] + MISSED_AFTER_S, BOMB_RADIUS_M
    hazards["parts"] = _HANDS & ~np.where(bombs["idle_hand"] < 0, 0, 1 << (Part.LEFT + bombs["idle_hand"]))
    return hazards


def _wall_hazards(slabs: Table) -> Table:
    hazards = np.zeros(len(slabs), HAZARD)
    centres, sizes_m = slab_boxes(slabs)
    hazards["time_s"], hazards["until_s"] = slabs["start_s"], slabs["end_s"]
    hazards["seen_s"] = slabs["start_s"] - slabs["half_jump_s"]
    hazards["parts"], hazards["yaw_deg"] = 1 << Part.HEAD, slabs["yaw_deg"]
    hazards["position"], hazards["half_size_m"] = centres, sizes_m / 2
    hazards["velocity"][:, 2] = -slabs["njs"]
    return hazards
