"""Trajectories sampled once per tick (control period), and filters for them. Time is always the first axis."""

import functools

import numpy as np
from attrs import frozen
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import correlate1d, gaussian_filter1d
from scipy.signal import butter, filtfilt
from scipy.spatial.transform import Rotation

from ghostplay import Floats
from ghostplay_phc.control.timing import TICK_HZ

_FIVE_POINT_STENCIL = np.array([1, -8, 0, 8, -1]) * TICK_HZ / 12  # three points would flatten a quick swing


@frozen(eq=False)
class Trajectories:
    """The target poses, velocities and accelerations of sites (points on the body, such as a hand) at each tick."""

    positions: Floats  # (ticks, sites, 3)
    rotations: Floats  # (ticks, sites, 3, 3)
    twists: Floats  # (ticks, sites, 6): linear and then angular velocity
    accelerations: Floats  # (ticks, sites, 6)

    @staticmethod
    def from_poses(poses: Floats) -> "Trajectories":
        """Build trajectories by differentiating poses, (ticks, sites, 7): positions, and quaternions as w, x, y, z."""
        positions = poses[..., :3]
        quaternions = poses[..., [4, 5, 6, 3]].reshape(-1, 4)
        rotations = Rotation.from_quat(quaternions).as_matrix().reshape(*poses.shape[:2], 3, 3)
        angular_velocities = np.cross(rotations, differentiate(rotations), axis=-2).sum(axis=-1) / 2
        twists = np.concatenate([differentiate(positions), angular_velocities], axis=-1)
        return Trajectories(positions, rotations, twists, differentiate(twists))


def resample(times_s: Floats, poses: Floats, new_times_s: Floats) -> Floats:
    """Interpolate poses at `new_times_s`. The first and last poses are held beyond the ends of `times_s`.

    `poses` is (frames, body parts, 7): a position and a quaternion. Of frames with equal times, the first is used. The
    interpolation is a monotone cubic (PCHIP), which does not overshoot between unevenly spaced frames.
    """
    times_s, unique_frames = np.unique(times_s.astype(float), return_index=True)
    poses = poses[unique_frames]
    if len(poses) == 1:
        return np.repeat(poses, len(new_times_s), axis=0)
    # q and -q are the same rotation, so give each quaternion the sign that is nearer to the previous one.
    quaternions = poses[..., 3:]
    is_flipped = (quaternions[1:] * quaternions[:-1]).sum(axis=-1, keepdims=True) < 0
    quaternions[1:] *= np.where(is_flipped, -1, 1).cumprod(axis=0)
    poses = PchipInterpolator(times_s, poses)(new_times_s.clip(times_s[0], times_s[-1]))
    poses[..., 3:] /= np.linalg.norm(poses[..., 3:], axis=-1, keepdims=True)
    return poses


def differentiate(values: Floats) -> Floats:
    """Return the rate of change per second, by central differences."""
    return np.asarray(correlate1d(values, _FIVE_POINT_STENCIL, axis=0, mode="nearest"))


def gaussian_smooth(values: Floats, std_s: float) -> Floats:
    """Smooth values over time with a Gaussian kernel of this standard deviation."""
    return np.asarray(gaussian_filter1d(values, std_s * TICK_HZ, axis=0, mode="nearest"))


def low_pass(values: Floats, cutoff_hz: float) -> Floats:
    """Apply a zero-phase Butterworth filter, which adds no lag but spreads a sharp move to both sides in time."""
    return np.asarray(filtfilt(*_butterworth_coefficients(cutoff_hz), values, axis=0, padtype="constant"))


@functools.cache
def _butterworth_coefficients(cutoff_hz: float) -> tuple[Floats, Floats]:
    """Return the numerator and denominator of a third-order low-pass filter."""
    numerator, denominator = butter(3, cutoff_hz, fs=TICK_HZ)
    return numerator, denominator
