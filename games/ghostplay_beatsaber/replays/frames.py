"""Cleaning a replay's frames into a `Motion`: head and hand poses whose times strictly increase."""

import numpy as np

from ghostplay import FileError, Floats, Motion
from ghostplay_beatsaber.limits import MAX_DURATION_S, MAX_FRAMES
from ghostplay_beatsaber.replays.recording import Recording

_MAX_DISTANCE_M = 1000.0


def extract_motion(recording: Recording) -> Motion:
    """Return a replay's motion, without frames that have no tracking or at which the song paused or stepped back."""
    frames = recording.frames
    if len(frames) > MAX_FRAMES:
        raise FileError(f"holds more than {MAX_FRAMES:,} frames")
    times_s = np.ascontiguousarray(frames["time_s"])
    poses = np.ascontiguousarray(frames["poses"])
    with np.errstate(all="ignore"):
        squared_norms = np.einsum("fpi,fpi->f", poses, poses)
        is_kept = (np.abs(times_s) <= MAX_DURATION_S) & (squared_norms > 0) & (squared_norms < _MAX_DISTANCE_M**2)
    # Drop glitches first: a frame at time 0 in mid-song, or a lone one that steps back. Otherwise the last rule, which
    # keeps only frames earlier than all that follow, would drop the good frames before them.
    is_kept[1:] &= (times_s[1:] != 0) | (np.fmax.accumulate(times_s[:-1]) <= 0)
    is_kept[1:-1] &= ~((times_s[1:-1] < times_s[:-2]) & (times_s[:-2] < times_s[2:]))
    is_kept[:-1] &= times_s[:-1] < suffix_minimum(np.where(is_kept, times_s, np.inf))[1:]
    if is_kept.sum() < 2:
        raise FileError("holds no motion")
    return Motion(times_s[is_kept], poses[is_kept])


def suffix_minimum(times_s: Floats) -> Floats:
    """Return for each time the minimum of it and all later ones.

    This puts a recorder's times in order, as its first entries may carry times left over from the previous song.
    """
    return np.minimum.accumulate(times_s[::-1])[::-1]
