"""From a studio's BVH files to a take, on our skeleton and in the defender's frame."""

import logging
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import FileError, Floats
from ghostplay_duel.fencer.skeleton import HEAD, HEIGHT_M, HILT, JOINTS, POINTS, UPRIGHT_HEAD, unit
from ghostplay_duel.fencer.swordplay import SWORD_M, distance_m, facing
from ghostplay_duel.fencer.tables import STEP_S
from ghostplay_duel.training.bvh import read_bvh
from ghostplay_duel.training.takes import Take

# The names in the rigs of MotionBuilder, Mixamo and the CMU database, of which the first that a file has is taken.
_TRUNK = {"hips": "Hips", "spine": "Spine", "chest": "Spine2 Spine1", "neck": "Neck1 Neck", "head": "Head"}
_SIDE = {"collar": "Shoulder", "shoulder": "Arm", "elbow": "ForeArm", "wrist": "Hand", "hip": "UpLeg", "knee": "Leg"}
_SIDE |= {"hand": "HandMiddle1 HandIndex1 HandEnd", "ankle": "Foot", "toe": "ToeBase FootEnd"}
_USUAL = {"crown": ["HeadTop_End", "HeadEnd"], "hilt": ["Sword"], "tip": ["SwordTip", "SwordEnd"]}
_USUAL |= {joint: names.split() for joint, names in _TRUNK.items()}
_USUAL |= {f"{s.lower()}_{j}": [s + n for n in names.split()] for s in ("Left", "Right") for j, names in _SIDE.items()}

_STANDING = 0.9  # the head is taken to be upright at this quantile of its height
_BOTH_HANDS_M, _MOSTLY = 0.3, 0.8
_SHORTEST_S = 1.0

log = logging.getLogger("ghostplay")


@frozen
class Recording:
    """Two files of one take, on one clock and in one room."""

    defender: Path
    attacker: Path | None = None


def load_take(recording: Recording, joints: Mapping[str, str]) -> Take:
    own, other = _points_in(recording.defender, joints), _points_in(recording.attacker or recording.defender, joints)
    feet = own[:, [JOINTS.index("left_toe"), JOINTS.index("right_toe")], 1].min(axis=1)
    floor, ankles = np.median(feet), own[:, [JOINTS.index("left_ankle"), JOINTS.index("right_ankle")]]
    steps, height = min(len(own), len(other)), np.quantile(own[:, HEAD, 1], _STANDING) - floor
    if not height > 0.4 * np.ptp(own[0, :HILT], axis=0).max():
        raise FileError(f"{recording.defender}: its head is not above its feet; export it with y up")
    roots = (ankles.mean(axis=1) * (1, 0, 1) + (0, floor, 0))[:steps, None]
    x, _, z = (own[:, JOINTS.index("right_hip")] - own[:, JOINTS.index("left_hip")])[:steps].T
    ahead = (other[:steps, 0] - roots[:, 0]) if recording.attacker else np.column_stack([-z, x, x])
    ahead = unit(ahead * (1, 0, 1))
    axes = np.stack([np.cross((0, 1, 0), ahead), np.broadcast_to((0, 1, 0), ahead.shape), ahead], axis=-1)
    own, other = (_armed((one[:steps] - roots) @ axes * (UPRIGHT_HEAD[1] / height)) for one in (own, other))
    if not recording.attacker:
        log.warning(
            "%s: has no attacker, so it fences with its mirror image and can teach no block", recording.defender
        )
        other = facing(other, distance_m(HEIGHT_M))
    return Take(own, other[:, HILT:])


take_of = load_take


def _points_in(path: Path, joints: Mapping[str, str]) -> Floats:
    """(steps, POINTS, 3), in the file's units and our left-handed axes. A sword that it lacks is NaN."""
    bvh = read_bvh(path)
    by_name, points = {_plain(name): places for name, places in bvh.places.items()}, []
    frames_s = np.arange(len(next(iter(by_name.values())))) * bvh.frame_s
    if frames_s[-1] < _SHORTEST_S:
        raise FileError(f"{path}: is shorter than {_SHORTEST_S:g} s")
    steps_s = np.arange(0, frames_s[-1], STEP_S)
    for point in POINTS:
        names = [joints[point]] if point in joints else _USUAL[point]
        places = next((by_name[_plain(name)] for name in names if _plain(name) in by_name), None)
        if places is None and (point in JOINTS or point in joints):
            raise FileError(f"{path}: has no joint called {' or '.join(names)}; name its own in joints.{point}")
        columns = np.full((3, len(frames_s)), np.nan) if places is None else places.T
        points.append(np.column_stack([np.interp(steps_s, frames_s, column) for column in columns]))
    return np.asarray(np.stack(points, axis=1) * (-1, 1, 1))


def _plain(name: str) -> str:
    """Without a namespace, such as mixamorig:, and whatever its letter case and spaces."""
    return re.sub(r"[\s_]", "", name.rpartition(":")[2]).casefold()


def _armed(poses: Floats) -> Floats:
    """A sword that was not tracked is in the right hand: away from the left if both hold it, or along the forearm."""
    left, right, elbow = (poses[:, JOINTS.index(name)] for name in ("left_hand", "right_hand", "right_elbow"))
    is_two_handed = (np.linalg.norm(right - left, axis=1) < _BOTH_HANDS_M).mean() > _MOSTLY
    hilts = np.where(np.isnan(poses[:, HILT]), right, poses[:, HILT])
    blades = np.where(np.isnan(poses[:, -1]), right - (left if is_two_handed else elbow), poses[:, -1] - hilts)
    return np.concatenate([poses[:, :HILT], hilts[:, None], (hilts + SWORD_M * unit(blades))[:, None]], axis=1)
