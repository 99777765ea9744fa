"""Correcting a replay in which a mod offset the sabers from the controllers.

The recorder saves each controller's pose, but the game cuts with the saber. Every recorded cut plane contains the whole
blade, so a least-squares fit to those planes recovers the offset.

`events` are the replay's records of cuts and misses. A cut has a `point` on its plane and the plane's `normal`. A pose
is a position and a quaternion.
"""

import numpy as np

from ghostplay import Floats, Motion, Part, Table
from ghostplay_beatsaber.replays.recording import Outcome

_MIN_CUTS = 20
_SAME_FRAME_S = 1e-4
# A smaller offset is not corrected.
_MIN_TILT_DEG = 0.2
_MIN_SHIFT_M = 0.002
_MAX_SHIFT_M = 0.2  # beyond this it is the room that has moved, and not the saber
_MAX_RESIDUAL = 0.005  # with any more scatter, a fixed offset is not the cause


def correct_saber_offsets(motion: Motion, events: Table) -> tuple[Motion, list[str]]:
    """Return the motion of the sabers themselves, and a warning for each that was offset from its controller.

    Each hand is fitted to its own good cuts, using its pose in the frame of each cut. A hand is left as it is if no
    offset fits, or if the offset is tiny.
    """
    poses = motion.poses
    warnings = []
    cuts = events[events["outcome"] == Outcome.GOOD]
    frames = np.searchsorted(motion.times_s, cuts["judged_s"] - _SAME_FRAME_S).clip(max=len(motion) - 1)
    has_frame = np.abs(motion.times_s[frames] - cuts["judged_s"]) <= _SAME_FRAME_S
    for part in Part.LEFT, Part.RIGHT:
        is_usable = has_frame & (cuts["hand"] == part - Part.LEFT)
        offset = _fit_offset(cuts[is_usable], motion.poses[frames[is_usable], part])
        if offset is None:
            continue
        blade, shift_m = offset
        tilt_deg = np.degrees(np.arccos(blade[2]))
        distance_m = np.linalg.norm(shift_m)
        if tilt_deg > _MIN_TILT_DEG or distance_m > _MIN_SHIFT_M:
            poses = poses.copy()
            poses[:, part] = _apply_offset(poses[:, part], blade, shift_m)
            warnings.append(
                f"the {part.name.lower()} saber sat {tilt_deg:.1f} degrees and {1000 * distance_m:.0f} mm off its "
                "recorded controller, as the recorded cut planes show; the motion is corrected for that"
            )
    return Motion(motion.times_s, poses), warnings


def _fit_offset(cuts: Table, poses: Floats) -> tuple[Floats, Floats] | None:
    """Return the blade's unit direction and its shift in metres, both in the controller's axes.

    `poses` is (cuts, 7), the controller's pose at each cut. With no offset, the blade runs along the controller's +z. A
    shift along the blade moves no cut plane, so only x and y are fitted. Return None if there are too few valid cuts,
    if they scatter too much for a fixed offset, or if the shift is implausibly large.
    """
    with np.errstate(all="ignore"):
        inverse_rotations = poses[:, 3:] * (-1, -1, -1, 1)
        normals = _rotate(cuts["normal"].astype(float), inverse_rotations)
        plane_distances_m = np.einsum("ci,ci->c", cuts["point"] - poses[:, :3], cuts["normal"].astype(float))
        is_valid = (np.abs(np.linalg.norm(normals, axis=1) - 1) < 0.01) & (np.abs(plane_distances_m) < 1)
    if is_valid.sum() < _MIN_CUTS:
        return None
    # Solve normal . (x, y, 1) = 0 for the direction, and normal . (x, y, 0) = distance for the shift.
    coefficients = normals[is_valid, :2]
    constants = np.column_stack([-normals[is_valid, 2], plane_distances_m[is_valid]])
    solution = np.linalg.lstsq(coefficients, constants, rcond=0.01)[0]
    residual = np.median(np.abs(coefficients @ solution - constants), axis=0).max()
    if residual > _MAX_RESIDUAL or np.hypot(*solution[:, 1]) > _MAX_SHIFT_M:
        return None
    blade = np.r_[solution[:, 0], 1]
    return blade / np.linalg.norm(blade), np.r_[solution[:, 1], 0]


def _rotate(vectors: Floats, quaternions: Floats) -> Floats:
    """Rotate vectors by quaternions in the order x, y, z, w."""
    xyz, w = quaternions[:, :3], quaternions[:, 3:]
    return np.asarray(vectors + 2 * np.cross(xyz, np.cross(xyz, vectors) + w * vectors))


def _apply_offset(poses: Floats, blade: Floats, shift_m: Floats) -> Floats:
    """Convert a controller's poses, (frames, 7), to its saber's, given the blade's direction and shift in its axes."""
    tilt = np.r_[-blade[1], blade[0], 0, 1 + blade[2]]  # the shortest rotation from +z to the blade
    tilt /= np.linalg.norm(tilt)
    xyz, w = poses[:, 3:6], poses[:, 6:]
    # The quaternion product of each rotation and the tilt.
    product_xyz = w * tilt[:3] + tilt[3] * xyz + np.cross(xyz, tilt[:3])
    product_w = w * tilt[3] - xyz @ tilt[:3, None]
    return np.column_stack([poses[:, :3] + _rotate(shift_m, poses[:, 3:]), product_xyz, product_w])
