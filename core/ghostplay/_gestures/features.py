"""The input of the network that recognises swings: a short window of one hand's motion, relative to the body.

The tool is the held object, such as a saber, and the tip is its far end. A track is one hand's position and tool
direction in each frame, as (frames, 2, 3).
"""

import math
from collections.abc import Sequence

import numpy as np
from attrs import define

from ghostplay._types.motion import Motion, Part, axes_of
from ghostplay._util.arrays import Floats

WINDOW_SAMPLES = 16
SAMPLE_S = 1 / 90  # windows are resampled to this interval, whatever the motion's frame rate
FEATURE_COUNT = 12
TOOL_LENGTH_M = 1.0  # from the hand to the tip, whose movement defines a swing's direction

_SMOOTHING_S = 4.0  # the time constant of the head's moving average
_YAW_DEAD_ZONE = math.radians(15)  # a head that is turned less than this is only glancing, and the body faces front
# Velocity features reach half of their range at these speeds.
_HAND_SPEED_SCALE_M_S = 2.0
_TIP_SPEED_SCALE_M_S = 8.0


@define
class BodyFrame:
    """An estimate of where the body is and which way it faces, from an exponential moving average of the head."""

    time_s: float = -math.inf  # of the last frame averaged
    averages: Sequence[float] = (0.0,) * 5  # the head's position, and the x and z of its facing direction

    def transform_hands(self, motion: Motion) -> Floats:
        """Update the estimate with the next frames, and return the hands' tracks in the body's coordinates.

        The result is (hands, frames, 2, 3): each position, and the direction in which the tool points. The left hand
        comes first, and is mirrored so that one network serves both.
        """
        # (frames, 3, 7): the head, the left hand and the right hand, each as a position and a quaternion
        poses = motion.poses.astype(float)
        axes = axes_of(poses)  # (frames, 3, 3, 3): each one's right, up and forward unit vectors
        right = axes[:, Part.HEAD, 0]  # unlike the forward axis, this stays level when the head looks down
        bodies = self._smooth(motion.times_s, np.column_stack([poses[:, Part.HEAD, :3], -right[:, 2], right[:, 0]]))
        yaw = np.arctan2(bodies[:, 3:4], bodies[:, 4:])
        # The yaw is ignored within the dead zone, and fades in fully by twice that angle.
        yaw *= np.minimum(np.maximum(np.abs(yaw) / _YAW_DEAD_ZONE - 1, 0), 1)
        tracks = np.empty((2, len(poses), 2, 3))
        tracks[:, :, 0] = poses[:, Part.LEFT :, :3].swapaxes(0, 1) - bodies[:, :3]
        tracks[:, :, 1] = axes[:, Part.LEFT :, 2].swapaxes(0, 1)
        x, z = tracks[..., 0], tracks[..., 2]
        sine = np.sin(yaw)
        cosine = np.cos(yaw)
        tracks[..., 0], tracks[..., 2] = x * cosine - z * sine, x * sine + z * cosine
        tracks[0, ..., 0] *= -1
        return tracks

    def _smooth(self, times_s: Floats, rows: Floats) -> Floats:
        """Feed rows into the moving average, and return its value after each."""
        smoothed = []
        for time_s, row in zip(times_s.tolist(), rows.tolist(), strict=True):
            decay = math.exp(min(self.time_s - time_s, 0) / _SMOOTHING_S)
            self.averages = [new + decay * (old - new) for old, new in zip(self.averages, row, strict=True)]
            self.time_s = time_s
            smoothed.append(self.averages)
        return np.array(smoothed).reshape(rows.shape)


def sample_windows(times_s: Floats, track: Floats, ends_s: Floats, sample_s: Floats | float = SAMPLE_S) -> Floats:
    """Resample a hand's track into windows of (windows, WINDOW_SAMPLES + 1, 2, 3), by linear interpolation.

    Args:
        times_s: The time of each frame of the track.
        track: (frames, 2, 3).
        ends_s: The time at which each window ends. Each is a frame's time, so no later frame is used.
        sample_s: The interval between samples, for all windows or for each.
    """
    sample_times_s = ends_s[:, None] - np.reshape(sample_s, (-1, 1)) * np.arange(WINDOW_SAMPLES, -1, -1)
    later = times_s.searchsorted(sample_times_s)
    earlier = (later - 1).clip(min=0)
    weights = (times_s[later] - sample_times_s) / (times_s[later] - times_s[earlier]).clip(min=1e-9)
    return np.asarray(track[later] + weights.clip(max=1)[..., None, None] * (track[earlier] - track[later]))


def compute_features(windows: Floats) -> Floats:
    """Return the position, the tool's direction and two velocities, as (windows, WINDOW_SAMPLES, FEATURE_COUNT).

    The velocities of the hand and the tip saturate, so that a slow swing looks much like a fast one.
    """
    positions = windows[:, :, 0]
    directions = windows[:, :, 1]
    tips = positions + TOOL_LENGTH_M * directions
    columns = [positions[:, 1:], directions[:, 1:]]
    for points, scale_m_s in (positions, _HAND_SPEED_SCALE_M_S), (tips, _TIP_SPEED_SCALE_M_S):
        velocities = np.diff(points, axis=1) / SAMPLE_S
        speeds = np.sqrt(np.einsum("wsi,wsi->ws", velocities, velocities))
        columns.append(2 * velocities / (speeds[..., None] + scale_m_s))
    return np.concatenate(columns, axis=-1)
