"""A simulated play as a replay that viewers can show."""

import numpy as np

from ghostplay import LevelSet, Replay, Result, Table
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.course.jump import half_jump_s
from ghostplay_beatsaber.course.layout import Course, lay_out
from ghostplay_beatsaber.course.tables import LANE_M, Kind
from ghostplay_beatsaber.replays import bsor
from ghostplay_beatsaber.replays.ids import ids_of
from ghostplay_beatsaber.replays.provenance import PLATFORM, SIMULATED
from ghostplay_beatsaber.replays.recording import EVENT, FRAME, WALL_HIT, Header, Outcome, Recording
from ghostplay_beatsaber.rules.record import JUDGEMENTS
from ghostplay_beatsaber.rules.simulator import Rules
from ghostplay_beatsaber.rules.tables import Stage
from ghostplay_beatsaber.rules.tally import judging_order

_COPIED = ("judged_s", "speed_ok", "direction_ok", "speed", "hand", "deviation_deg", "point", "normal", "distance_m")
_LONGEST_TEXT = 60  # characters; viewers take a text of more than 300 bytes for damage
_SIMULATED = "Ghostplay (simulated)"
# Viewers choose by these how to read ids and heights. The note types that we write came with game 1.40.
_RECORDER_VERSION, _GAME_VERSION = "0.9.0", "1.40.0"


def encode_replay(replay: Replay, levels: LevelSet) -> bytes:
    """The events are by the game's rules, whichever simulator chose the motion."""
    rules, course = Rules(), lay_out(replay.level, replay.player)
    state = rules.start(replay.level, replay.player)
    rules.advance(state, replay.motion)
    result = rules.result(state)
    # Viewers start at 0, so the lead-in is left out unless the level needs it.
    motion = replay.motion[int(np.searchsorted(replay.motion.times_s, 0)) if replay.level.first_s > 1 else 0 :]
    frames = np.zeros(len(motion), FRAME)
    frames["time_s"], frames["poses"] = motion.times_s, motion.poses
    frames["fps"] = round((len(motion) - 1) / max(float(np.ptp(motion.times_s)), 1e-3))
    header = _header(replay, Beatmap.expect(replay.level), levels, result)
    events = _events(course.blocks, state.progress.cuts, replay.player.left_handed)
    return bsor.encode(Recording(header=header, frames=frames, events=events, wall_hits=_wall_hits(course, result)))


def _header(replay: Replay, level: Beatmap, levels: LevelSet, result: Result) -> Header:
    characteristic, _, difficulty = level.id.rpartition("/")
    return Header(
        recorder_version=_RECORDER_VERSION,
        game_version=_GAME_VERSION,
        timestamp="0",
        player_id=SIMULATED,
        player_name=f"{replay.player.name[:_LONGEST_TEXT]} (simulated)",
        platform=PLATFORM,
        tracking=_SIMULATED,
        headset=_SIMULATED,
        controller=_SIMULATED,
        hash=levels.hash,
        song=levels.title[:_LONGEST_TEXT],
        difficulty=difficulty,
        score=int(result.score),
        characteristic=characteristic,
        environment="Default",
        modifiers="" if result.failed_s is None else "NF",  # and no fail time, at which a viewer would stop
        jump_distance_m=float(2 * level.njs * half_jump_s(level, np.array([level.njs]))[0]),
        left_handed=replay.player.left_handed,
        height_m=replay.player.height_m,
    )


def _events(blocks: Table, cuts: Table, left_handed: bool) -> Table:
    """Return the events in the order in which they take the multiplier, as viewers add them up in the file's order."""
    met = (cuts["stage"] != Stage.OPEN) & ((blocks["kind"] != Kind.BOMB) | (cuts["stage"] == Stage.BAD))
    blocks, cuts = blocks[met], cuts[met]
    events = np.zeros(len(blocks), EVENT)
    for name in (*_COPIED, "before", "after"):
        events[name] = cuts[name]
    events["id"] = ids_of(blocks, left_handed)
    events["time_s"] = blocks["time_s"]
    events["outcome"] = np.where(blocks["kind"] == Kind.BOMB, Outcome.BOMB, JUDGEMENTS[cuts["stage"]])
    events["colour_ok"], events["early_s"] = cuts["hand"] == blocks["colour"], blocks["time_s"] - cuts["judged_s"]
    events["travel"] = cuts["travel"] / np.linalg.norm(cuts["travel"], axis=1, keepdims=True).clip(1e-9)
    events["angle_deg"] = (cuts["deviation_deg"] + 90) % 360 - 180  # in the note's frame, from its +x
    is_good = events["outcome"] == Outcome.GOOD
    return events[judging_order(cuts["judged_s"], blocks["time_s"], is_good, blocks["max_points"])]


def _wall_hits(course: Course, result: Result) -> Table:
    spells = [incident for incident in result.incidents if incident.kind == "wall"]
    hits = np.zeros(len(spells), WALL_HIT)
    for hit, spell in zip(hits, spells, strict=True):
        slab = course.slabs[np.searchsorted(course.slabs["start_s"], spell.start_s + 1e-4) - 1]
        column, width = round(slab["left_m"] / LANE_M) + 2, round((slab["right_m"] - slab["left_m"]) / LANE_M)
        hit["id"], hit["judged_s"], hit["time_s"] = 100 * column + width, spell.start_s, slab["time_s"]
        hit["energy"] = result.energy[np.searchsorted(result.energy[:, 0], spell.end_s, "right") - 1, 1]
    return hits
