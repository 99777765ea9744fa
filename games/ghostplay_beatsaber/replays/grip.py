"""Sabers that a mod has turned in the hand. The recorder saves the controller, but the game cuts with the saber."""

import numpy as np

from ghostplay import Floats, Motion, Part, Table
from ghostplay_beatsaber.replays.recording import Outcome

_FEWEST_CUTS = 20
_SAME_FRAME_S = 1e-4
_NOTICEABLE_DEG, _NOTICEABLE_M = 0.2, 0.002
_FARTHEST_M = 0.2  # beyond this it is the room that has moved, and not the saber
_WORST_FIT = 0.005  # any more scatter than this, and a fixed offset is not the cause


def regripped(motion: Motion, events: Table) -> tuple[Motion, list[str]]:
    """The motion of the sabers themselves, and a warning for each that is not where its controller is."""
    poses, warnings = motion.poses, []
    cuts = events[events["outcome"] == Outcome.GOOD]
    frames = np.searchsorted(motion.times_s, cuts["judged_s"] - _SAME_FRAME_S).clip(max=len(motion) - 1)
    on_frame = np.abs(motion.times_s[frames] - cuts["judged_s"]) <= _SAME_FRAME_S
    for part in Part.LEFT, Part.RIGHT:
        own = on_frame & (cuts["hand"] == part - Part.LEFT)
        if (offset := _offset(cuts[own], motion.poses[frames[own], part])) is None:
            continue
        blade, shift_m = offset
        tilt_deg, distance_m = np.degrees(np.arccos(blade[2])), np.linalg.norm(shift_m)
        if tilt_deg > _NOTICEABLE_DEG or distance_m > _NOTICEABLE_M:
            poses = poses.copy()
            poses[:, part] = _moved(poses[:, part], blade, shift_m)
            warnings.append(
                f"the {part.name.lower()} saber sat {tilt_deg:.1f} degrees and {1000 * distance_m:.0f} mm off its "
                "recorded controller, as the recorded cut planes show; the motion is corrected for that"
            )
    return Motion(motion.times_s, poses), warnings


def _offset(cuts: Table, poses: Floats) -> tuple[Floats, Floats] | None:
    """The blade's direction and shift in the controller's frame. Every cut plane holds the whole blade."""
    with np.errstate(all="ignore"):
        normals = _turned(cuts["normal"].astype(float), poses[:, 3:] * (-1, -1, -1, 1))
        heights_m = np.einsum("ci,ci->c", cuts["point"] - poses[:, :3], cuts["normal"].astype(float))
        sane = (np.abs(np.linalg.norm(normals, axis=1) - 1) < 0.01) & (np.abs(heights_m) < 1)
    if sane.sum() < _FEWEST_CUTS:
        return None
    across, wanted = normals[sane, :2], np.column_stack([-normals[sane, 2], heights_m[sane]])
    fit = np.linalg.lstsq(across, wanted, rcond=0.01)[0]
    if np.median(np.abs(across @ fit - wanted), axis=0).max() > _WORST_FIT or np.hypot(*fit[:, 1]) > _FARTHEST_M:
        return None
    blade = np.r_[fit[:, 0], 1]
    return blade / np.linalg.norm(blade), np.r_[fit[:, 1], 0]


def _turned(vectors: Floats, rotations: Floats) -> Floats:
    axes, w = rotations[:, :3], rotations[:, 3:]
    return np.asarray(vectors + 2 * np.cross(axes, np.cross(axes, vectors) + w * vectors))


def _moved(poses: Floats, blade: Floats, shift_m: Floats) -> Floats:
    turn = np.r_[-blade[1], blade[0], 0, 1 + blade[2]]  # the shortest rotation from +z to the blade
    turn /= np.linalg.norm(turn)
    axes, w = poses[:, 3:6], poses[:, 6:]
    rotations = w * turn[:3] + turn[3] * axes + np.cross(axes, turn[:3]), w * turn[3] - axes @ turn[:3, None]
    return np.column_stack([poses[:, :3] + _turned(shift_m, poses[:, 3:]), *rotations])
