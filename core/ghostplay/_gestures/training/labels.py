"""A replay's good strikes label its own frames: which way each swing went, and how far along it is."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay._gestures.features import SAMPLE_S, TOOL_M, SmoothedHead
from ghostplay._gestures.network import NONE
from ghostplay._types.action import DIRECTIONS
from ghostplay._types.motion import Motion, Part, axes_of
from ghostplay._types.result import Judgement, Replay
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import FileError
from ghostplay._util.files import sha256_of

SWING, UNKNOWN = 0, -1
STRIKE = np.dtype([("time_s", "f8"), ("hand", "i8"), ("heading", "f8")])
# A frame's kind is SWING, NONE or UNKNOWN. The last before a strike is the last chance to name its direction.
FRAME = np.dtype([("kind", "i8"), ("heading", "f8"), ("progress", "f8"), ("is_last", "?")])

_HALF_SWING_S = 0.25  # at most
_BRISK = 0.3  # a swing lasts while the tip has this share of the speed that it strikes with
_IN_DOUBT_S = 0.25  # about a lost target, whose swing the record does not describe
_CLOCK_ERRORS_S = np.linspace(-0.05, 0.05, 37)


@frozen(eq=False, kw_only=True)
class Labelled:
    """One play."""

    digest: str  # of its file's content, as a file's name often holds the player's id
    person: str
    motion: Motion
    strikes: Table  # of STRIKE, on the motion's clock
    lost_s: Floats

    @staticmethod
    def of(replay: Replay, path: Path, person: str) -> "Labelled":
        recorded, motion = replay.recorded, replay.motion
        if recorded is None or not {"hand", "heading_deg"} <= recorded.measures.keys():
            raise FileError(f"{path}: holds no record of which hand struck each target, and which way")
        targets, hands, headings = recorded.targets, recorded.measures["hand"], recorded.measures["heading_deg"]
        is_seen = (motion.times_s[0] < targets["judged_s"]) & (targets["judged_s"] < motion.times_s[-1])
        rows = np.flatnonzero(is_seen & np.isin(hands, [Part.LEFT, Part.RIGHT]) & np.isfinite(headings))
        strikes = np.zeros(len(rows), STRIKE)
        strikes["time_s"], strikes["hand"] = targets["judged_s"][rows], hands[rows]
        strikes["heading"] = np.radians(headings[rows])
        strikes["time_s"] += _clock_error_s(motion, strikes)
        lost_s = np.sort(targets["time_s"][targets["judgement"] != Judgement.GOOD])
        return Labelled(
            digest=sha256_of(path),
            person=person or path.name,
            motion=motion,
            strikes=np.sort(strikes, order="time_s"),
            lost_s=lost_s,
        )

    def hands(self) -> Iterator[tuple[Floats, Table]]:
        """Each hand's track, and a row of FRAME for each of its frames. The left hand's are mirrored."""
        tracks, times_s = SmoothedHead().hand_tracks(self.motion), self.motion.times_s.astype(float)
        lost_before, lost_by = (self.lost_s.searchsorted(times_s + by_s) for by_s in (-_IN_DOUBT_S, _IN_DOUBT_S))
        for hand in Part.LEFT, Part.RIGHT:
            frames = np.zeros(len(times_s), FRAME)
            frames["kind"] = np.where(lost_by > lost_before, UNKNOWN, NONE)
            _mark_swings(frames, times_s, _tips(self.motion, hand), self.strikes[self.strikes["hand"] == hand])
            if hand == Part.LEFT:
                frames["heading"] = np.pi - frames["heading"]
            yield tracks[hand - Part.LEFT], frames


def eighth_of(heading: Floats) -> Table:
    """The index in DIRECTIONS of an angle in radians."""
    return np.asarray(np.round(heading * len(DIRECTIONS) / (2 * np.pi)).astype(int) % len(DIRECTIONS))


def _tips(motion: Motion, hand: Part) -> Floats:
    return np.asarray(motion.poses[:, hand, :3] + TOOL_M * axes_of(motion.poses[:, hand])[:, 2], float)


def _clock_error_s(motion: Motion, strikes: Table) -> float:
    """Some recorders stamp frames early. This shift makes the motion agree best with the recorded headings."""
    agreement = np.zeros(len(_CLOCK_ERRORS_S))
    for hand in Part.LEFT, Part.RIGHT:
        own, tips = strikes[strikes["hand"] == hand], _tips(motion, hand)
        at_s, flat = own["time_s"] + _CLOCK_ERRORS_S[:, None], tips[:, 0] + 1j * tips[:, 1]
        moves = np.interp(at_s, motion.times_s, flat) - np.interp(at_s - SAMPLE_S, motion.times_s, flat)
        agreement -= np.abs(np.angle(moves * np.exp(-1j * own["heading"]))).sum(axis=1)
    return float(_CLOCK_ERRORS_S[np.argmax(agreement - 1e-3 * np.abs(_CLOCK_ERRORS_S))])


def _mark_swings(frames: Table, times_s: Floats, tips: Floats, strikes: Table) -> None:
    """Progress is 0.5 at the strike. Where two swings overlap, a frame belongs to the nearer strike."""
    velocities = np.diff(tips, axis=0, prepend=tips[:1]) / np.diff(times_s, prepend=-np.inf)[:, None]
    speeds = np.linalg.norm(velocities, axis=1)
    is_onward = np.r_[False, np.einsum("fi,fi->f", velocities[1:], velocities[:-1]) > 0]
    nearest_s = np.full(len(times_s), np.inf)
    for time_s, _, heading in strikes.tolist():
        first, at, end = times_s.searchsorted([time_s - _HALF_SWING_S, time_s, time_s + _HALF_SWING_S]).tolist()
        at = min(at, len(times_s) - 1)
        stops = first + np.flatnonzero((speeds[first:end] < _BRISK * speeds[at]) | ~is_onward[first:end])
        first, end = stops[stops < at - 1].max(initial=first), stops[stops > at].min(initial=max(end, at + 1))
        rows = np.arange(first, end)
        rows = rows[np.abs(times_s[rows] - time_s) < nearest_s[rows]]
        nearest_s[rows] = np.abs(times_s[rows] - time_s)
        frames["kind"][rows], frames["heading"][rows] = SWING, heading
        span_s = times_s[first] - SAMPLE_S, time_s, times_s[end - 1] + SAMPLE_S
        frames["progress"][rows] = np.interp(times_s[rows], span_s, [0, 0.5, 1])
        frames["is_last"][rows[times_s[rows] < time_s - SAMPLE_S / 3][-1:]] = True
