"""Retargeting motion capture of two fencers, in BVH files, to the duel's skeleton.

The result is a Take, the training data of the neural network that animates the opponent's blocks. It holds the
defender's poses and the attacker's sword, resampled to one step every NETWORK_STEP_S. Both are in the defender's
coordinates, with the origin between the feet, facing +z. A pose is the positions of POINTS, which are the skeleton's
JOINTS followed by the sword's hilt and tip.
"""

import logging
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import FileError, Floats
from ghostplay_duel.fencer.swordplay import SWORD_M, fighting_distance_m, to_opposite_frame
from ghostplay_duel.skeleton import HEAD, HEIGHT_M, HILT, HIPS, JOINTS, POINTS, TIP, UPRIGHT_HEAD, normalise
from ghostplay_duel.tables import NETWORK_STEP_S
from ghostplay_duel.training.bvh import read_bvh
from ghostplay_duel.training.takes import Take

# The names of our points in the rigs of MotionBuilder, Mixamo and the CMU database. The first that a file has is used.
_LIMB_NAMES = {
    "collar": ["Shoulder"],
    "shoulder": ["Arm"],
    "elbow": ["ForeArm"],
    "wrist": ["Hand"],
    "hand": ["HandMiddle1", "HandIndex1", "HandEnd"],
    "hip": ["UpLeg"],
    "knee": ["Leg"],
    "ankle": ["Foot"],
    "toe": ["ToeBase", "FootEnd"],
}
_RIG_NAMES = {
    "hips": ["Hips"],
    "spine": ["Spine"],
    "chest": ["Spine2", "Spine1"],
    "neck": ["Neck1", "Neck"],
    "head": ["Head"],
    "crown": ["HeadTop_End", "HeadEnd"],
    "hilt": ["Sword"],
    "tip": ["SwordTip", "SwordEnd"],
    **{f"left_{joint}": [f"Left{name}" for name in names] for joint, names in _LIMB_NAMES.items()},
    **{f"right_{joint}": [f"Right{name}" for name in names] for joint, names in _LIMB_NAMES.items()},
}

_UPRIGHT_QUANTILE = 0.9  # the defender is taken to stand upright at this quantile of the head's height
_MIN_DURATION_S = 1.0

# A sword is two-handed if the hands are this close for this fraction of the time.
_TWO_HANDED_M = 0.3
_TWO_HANDED_FRACTION = 0.8

log = logging.getLogger("ghostplay")


@frozen
class Recording:
    """The BVH files of two fencers, which start at the same time and share their coordinates."""

    defender: Path
    attacker: Path | None = None


def load_take(recording: Recording, joints: Mapping[str, str]) -> Take:
    """Read a recording, convert it to the defender's coordinates, and scale it to the height of the duel's skeleton.

    At each step, +z points from the defender to the attacker's hips. With no attacker, +z is at right angles to the
    defender's hips, and a warning is logged, as such a recording shows no blocks. If the two files differ in length,
    the longer is cut short.

    Args:
        recording: The files. Without an attacker, the defender faces a copy of itself.
        joints: The files' names for any of our POINTS, where those are not the usual ones.

    Raises:
        FileError: A file is invalid or too short, lacks a joint, or does not have y up.
    """
    defender = _read_poses(recording.defender, joints)
    attacker = _read_poses(recording.attacker or recording.defender, joints)
    floor = np.median(np.minimum(_joint(defender, "left_toe")[:, 1], _joint(defender, "right_toe")[:, 1]))
    head_height = np.quantile(defender[:, HEAD, 1], _UPRIGHT_QUANTILE) - floor
    body_size = np.ptp(defender[0, :HILT], axis=0).max()
    if not head_height > 0.4 * body_size:
        raise FileError(f"{recording.defender}: its head is not above its feet; export it with y up")

    step_count = min(len(defender), len(attacker))
    defender = defender[:step_count]
    attacker = attacker[:step_count]
    roots = (_joint(defender, "left_ankle") + _joint(defender, "right_ankle")) / 2 * (1, 0, 1) + (0, floor, 0)
    if recording.attacker:
        forwards = attacker[:, HIPS] - roots
    else:  # square to the hips
        x, _, z = (_joint(defender, "right_hip") - _joint(defender, "left_hip")).T
        forwards = np.column_stack([-z, x, x])  # the y component is dropped below
    forwards = normalise(forwards * (1, 0, 1))
    axes = np.stack([np.cross((0, 1, 0), forwards), np.broadcast_to((0, 1, 0), forwards.shape), forwards], axis=-1)
    scale = UPRIGHT_HEAD[1] / head_height
    defender = _complete_sword((defender - roots[:, None]) @ axes * scale)
    attacker = _complete_sword((attacker - roots[:, None]) @ axes * scale)

    if not recording.attacker:
        log.warning(
            "%s: has no attacker, so it fences with its mirror image and can teach no block", recording.defender
        )
        attacker = to_opposite_frame(attacker, fighting_distance_m(HEIGHT_M))
    return Take(defender, attacker[:, HILT:])


def _joint(poses: Floats, name: str) -> Floats:
    """Return one joint's positions, (steps, 3)."""
    return poses[:, JOINTS.index(name)]


def _read_poses(path: Path, joints: Mapping[str, str]) -> Floats:
    """Read a file's poses, (steps, POINTS, 3), resampled to NETWORK_STEP_S.

    The units are the file's own, and x is negated to give the duel's left-handed axes. If the file has no sword, the
    hilt and the tip are NaN.

    Raises:
        FileError: The file is invalid or too short, or lacks a joint of the body or a point that `joints` names.
    """
    bvh = read_bvh(path)
    positions_by_name = {_normalise_name(name): positions for name, positions in bvh.positions.items()}
    frame_count = len(next(iter(positions_by_name.values())))
    frame_times_s = np.arange(frame_count) * bvh.frame_s
    if frame_times_s[-1] < _MIN_DURATION_S:
        raise FileError(f"{path}: is shorter than {_MIN_DURATION_S:g} s")
    step_times_s = np.arange(0, frame_times_s[-1], NETWORK_STEP_S)

    poses = np.full((len(step_times_s), len(POINTS), 3), np.nan)
    for index, point in enumerate(POINTS):
        names = [joints[point]] if point in joints else _RIG_NAMES[point]
        matches = [name for name in map(_normalise_name, names) if name in positions_by_name]
        if matches:
            for axis, values in enumerate(positions_by_name[matches[0]].T):
                poses[:, index, axis] = np.interp(step_times_s, frame_times_s, values)
        elif point in JOINTS or point in joints:
            raise FileError(f"{path}: has no joint called {' or '.join(names)}; give its name as joints.{point}")
    return np.asarray(poses * (-1, 1, 1))


def _normalise_name(name: str) -> str:
    """Drop a joint name's namespace (such as mixamorig:), spaces, underscores and letter case."""
    return re.sub(r"[\s_]", "", name.rpartition(":")[2]).casefold()


def _complete_sword(poses: Floats) -> Floats:
    """Return poses whose sword has the standard length. A sword that was not captured (NaN) is inferred.

    An inferred sword is in the right hand. It points away from the left hand if the hands stay close together for most
    of the recording, and otherwise along the forearm.
    """
    left_hands = _joint(poses, "left_hand")
    right_hands = _joint(poses, "right_hand")
    is_two_handed = (np.linalg.norm(right_hands - left_hands, axis=1) < _TWO_HANDED_M).mean() > _TWO_HANDED_FRACTION
    inferred_blades = right_hands - (left_hands if is_two_handed else _joint(poses, "right_elbow"))
    hilts = np.where(np.isnan(poses[:, HILT]), right_hands, poses[:, HILT])
    blades = np.where(np.isnan(poses[:, TIP]), inferred_blades, poses[:, TIP] - hilts)
    tips = hilts + SWORD_M * normalise(blades)
    return np.concatenate([poses[:, :HILT], hilts[:, None], tips[:, None]], axis=1)
