"""What the gesture network reads: a short window of one hand's motion, as seen from a smoothed head."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import define

from ghostplay._types.motion import Motion, Part, axes_of
from ghostplay._util.arrays import Floats

SAMPLES, SAMPLE_S = 16, 1 / 90  # the window, whatever the motion's own frame rate
FEATURES = 12
TOOL_M = 1.0  # a gesture's direction is that of a point this far along the tool

_SMOOTHING_S = 4.0
_GLANCE = math.radians(15)  # a head that is turned no farther than this from the front has left the body where it was
_BRISK_HAND_M_S, _BRISK_TIP_M_S = 2.0, 8.0


@define
class SmoothedHead:
    """Stands for the body, which no device tracks."""

    time_s: float = -math.inf
    values: Sequence[float] = (0.0,) * 5  # its place, and the x and z of where it faces

    def hand_tracks(self, motion: Motion) -> Floats:
        """Take in the next frames, and return each hand's place and where it points, as seen from here.

        That is (2, frames, 2, 3), for the left hand, which is mirrored, and then the right.
        """
        poses = motion.poses.astype(float)
        axes = axes_of(poses)
        right = axes[:, Part.HEAD, 0]  # unlike the gaze, it stays level when the head looks down
        heads = self._follow(motion.times_s, np.column_stack([poses[:, Part.HEAD, :3], -right[:, 2], right[:, 0]]))
        yaw = np.arctan2(heads[:, 3:4], heads[:, 4:])
        yaw *= np.minimum(np.maximum(np.abs(yaw) / _GLANCE - 1, 0), 1)
        tracks = np.empty((2, len(poses), 2, 3))
        tracks[:, :, 0] = poses[:, Part.LEFT :, :3].swapaxes(0, 1) - heads[:, :3]
        tracks[:, :, 1] = axes[:, Part.LEFT :, 2].swapaxes(0, 1)
        x, z, sine, cosine = tracks[..., 0], tracks[..., 2], np.sin(yaw), np.cos(yaw)
        tracks[..., 0], tracks[..., 2] = x * cosine - z * sine, x * sine + z * cosine
        tracks[0, ..., 0] *= -1
        return tracks

    def _follow(self, times_s: Floats, rows: Floats) -> Floats:
        smoothed = []
        for time_s, row in zip(times_s.tolist(), rows.tolist(), strict=True):
            kept = math.exp(min(self.time_s - time_s, 0) / _SMOOTHING_S)
            self.values = [new + kept * (old - new) for old, new in zip(self.values, row, strict=True)]
            self.time_s = time_s
            smoothed.append(self.values)
        return np.array(smoothed).reshape(rows.shape)


def windows_of(times_s: Floats, track: Floats, ends_s: Floats, sample_s: Floats | float = SAMPLE_S) -> Floats:
    """(windows, SAMPLES + 1, 2, 3): the track up to each of some frames' times. No later frame has a part in it."""
    wanted_s = ends_s[:, None] - np.reshape(sample_s, (-1, 1)) * np.arange(SAMPLES, -1, -1)
    later = times_s.searchsorted(wanted_s)
    earlier = (later - 1).clip(min=0)
    back = (times_s[later] - wanted_s) / (times_s[later] - times_s[earlier]).clip(min=1e-9)
    return np.asarray(track[later] + back.clip(max=1)[..., None, None] * (track[earlier] - track[later]))


def features_of(windows: Floats) -> Floats:
    """(windows, SAMPLES, FEATURES). Velocities are squashed, so that a slow swing looks much like a fast one."""
    places, tools = windows[:, :, 0], windows[:, :, 1]
    columns = [places[:, 1:], tools[:, 1:]]
    for points, brisk_m_s in (places, _BRISK_HAND_M_S), (places + TOOL_M * tools, _BRISK_TIP_M_S):
        velocities = np.diff(points, axis=1) / SAMPLE_S
        speeds = np.sqrt(np.einsum("wsi,wsi->ws", velocities, velocities))
        columns.append(2 * velocities / (speeds[..., None] + brisk_m_s))
    return np.concatenate(columns, axis=-1)
