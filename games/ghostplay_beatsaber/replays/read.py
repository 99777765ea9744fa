"""From a replay file to a play that can be scored again."""

from pathlib import Path

import numpy as np
from attrs import evolve

from ghostplay import FileError, LevelSet, Motion, Provenance, Replay
from ghostplay.reading import blaming
from ghostplay_beatsaber.limits import LARGEST_REPLAY_BYTES, LONGEST_S
from ghostplay_beatsaber.replays import bsor, rebuild, staging, xror
from ghostplay_beatsaber.replays.grip import regripped
from ghostplay_beatsaber.replays.matching import match_events
from ghostplay_beatsaber.replays.provenance import provenance_of
from ghostplay_beatsaber.replays.recorded import recorded_result
from ghostplay_beatsaber.replays.recording import Recording

_TELLING_BYTES = 128
_SCORESABER = b"ScoreSaber Replay"


def recognise_replay(path: Path) -> float:
    """A damaged replay is still faintly claimed, so that reading it can say what is wrong."""
    try:
        with path.open("rb") as file:
            start = file.read(_TELLING_BYTES)
    except OSError:
        start = b""
    if start.startswith(bsor.MAGIC):
        return 1.0
    if xror.is_xror(start):
        return 0.5
    return 0.1 if path.suffix.lower() in (".bsor", ".xror") or start.startswith(_SCORESABER) else 0.0


def describe_replay(path: Path) -> Provenance:
    with blaming(path):
        data = _content(path)
        return provenance_of(bsor.decode_header(data) if data.startswith(bsor.MAGIC) else xror.decode_header(data))


def read_replay(path: Path, levels: LevelSet | None) -> Replay:
    with blaming(path):
        recording = read_recording(path)
        level = None if levels is None else staging.level_in(levels, recording.header)
        matching = match_events(recording, level)
        recording = evolve(recording, header=evolve(recording.header, left_handed=matching.left_handed))
        motion, warnings = regripped(staging.motion_of(recording), recording.events)
        warnings += staging.doubts(recording.header, levels)
        if level is None:
            level = rebuild.rebuild(recording, matching.blocks, motion, staging.level_id(recording.header))
            warnings.append(rebuild.LEFT_OUT)
        recorded, score_warnings = recorded_result(recording, matching)
        return Replay(
            level=staging.staged(level, recording, motion, matching.types),
            player=staging.player_of(recording, motion),
            motion=motion,
            recorded=recorded,
            warnings=(*warnings, *score_warnings),
        )


def read_motion(path: Path) -> Motion:
    with blaming(path):
        return staging.motion_of(read_recording(path))


def read_recording(path: Path) -> Recording:
    data = _content(path)
    recording = bsor.decode(data) if data.startswith(bsor.MAGIC) else xror.decode(data)
    times_s = np.r_[recording.events["time_s"], recording.events["judged_s"], recording.wall_hits["judged_s"]]
    if not (np.abs(times_s) <= LONGEST_S).all() or not abs(recording.header.fail_s) <= LONGEST_S:
        raise FileError(f"is damaged, or records events more than {LONGEST_S / 3600:g} hours from the start")
    return recording


def _content(path: Path) -> bytes:
    """The content tells the format."""
    if path.stat().st_size > LARGEST_REPLAY_BYTES:
        raise FileError(f"is larger than {LARGEST_REPLAY_BYTES >> 20} MB")
    data = path.read_bytes()
    if data.startswith(_SCORESABER):
        raise FileError("is a ScoreSaber replay, which cannot be read; record with BeatLeader, which writes BSOR")
    if not (data.startswith(bsor.MAGIC) or xror.is_xror(data[:_TELLING_BYTES])):
        raise FileError("is neither a BSOR nor an XROR replay" if data else "is empty")
    return data
