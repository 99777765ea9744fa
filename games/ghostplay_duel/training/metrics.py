"""Metrics for training the network that predicts a defending fencer's pose: its error, and a summary of the data.

A take is one continuous recording of a defender's poses and an attacker's sword. A pose is the positions of POINTS: the
joints, and the sword's hilt and tip. The paper is "Touché" (Dehesa et al.).
"""

import itertools
from collections.abc import Sequence

import numpy as np

from ghostplay import Floats
from ghostplay_duel.defence import predict_poses
from ghostplay_duel.kernels.network import Network
from ghostplay_duel.skeleton import BONES, HILT, NECK, TIP
from ghostplay_duel.tables import NETWORK_STEP_S
from ghostplay_duel.training.takes import Take

_BONE_STARTS, _BONE_ENDS = np.array([*(bone[:2] for bone in BONES), (HILT, TIP)]).T  # the sword counts as a bone
_PEAK_QUANTILE = 0.99


def pose_difference_m2(first: Floats, second: Floats) -> Floats:
    """Return the total area between the bones of two poses, as in equation 1 of the Touché paper.

    Each argument is (..., POINTS, 3), and the result is (...).
    """
    corners = (
        first[..., _BONE_STARTS, :],
        first[..., _BONE_ENDS, :],
        second[..., _BONE_ENDS, :],
        second[..., _BONE_STARTS, :],
    )
    centres = np.mean(corners, axis=0)
    edges = itertools.pairwise((*corners, corners[0]))
    triangles_m2 = [np.linalg.norm(np.cross(start - centres, end - centres), axis=-1) / 2 for start, end in edges]
    return np.asarray(np.sum(triangles_m2, axis=(0, -1)))


def validate(network: Network, takes: Sequence[Take]) -> dict[str, float]:
    """Measure the mean pose difference on held-out takes, for the network and for a baseline that holds the mean pose.

    As in the paper, the network runs on its own predictions.
    """
    true_poses = np.concatenate([take.poses for take in takes])
    predicted_poses = np.concatenate([predict_poses(network, take.poses[0], take.swords) for take in takes])
    mean_poses = np.broadcast_to(true_poses.mean(axis=0), true_poses.shape)
    return {
        "held-out pose difference m2": float(pose_difference_m2(predicted_poses, true_poses).mean()),
        "of the mean pose": float(pose_difference_m2(mean_poses, true_poses).mean()),
    }


def summarise_takes(takes: Sequence[Take]) -> dict[str, float]:
    """Measure the defender's peak speeds and reach, which show at a glance whether recordings were read correctly."""
    steps_m = np.concatenate([np.linalg.norm(np.diff(take.poses[:, HILT:], axis=0), axis=-1) for take in takes])
    reaches_m = np.concatenate([np.linalg.norm(take.poses[:, HILT] - take.poses[:, NECK], axis=-1) for take in takes])
    hand_m_s, tip_m_s = np.quantile(steps_m / NETWORK_STEP_S, _PEAK_QUANTILE, axis=0).tolist()
    reach_m = float(np.quantile(reaches_m, _PEAK_QUANTILE))
    return {"top hand m/s": hand_m_s, "top tip m/s": tip_m_s, "top reach m": reach_m}
