"""Recording what a simulated humanoid did, and converting that to a Motion: head and hand poses over time.

A segment is one rigid part of the body, and a pose is a position and a quaternion. Effort is the work, calories and arm
fatigue so far.
"""

import numpy as np
from attrs import evolve
from scipy.spatial.transform import Rotation

from ghostplay import Body, Floats, Motion, Suspect
from ghostplay_phc.axes import from_physics
from ghostplay_phc.body.anatomy import SEGMENTS, Physique
from ghostplay_phc.humanoid import Humanoid

_NAMES = [segment.name for segment in SEGMENTS]
_PARENTS = [-1 if segment.parent is None else _NAMES.index(segment.parent) for segment in SEGMENTS]
# The head, hands and feet have no children, so each gets an extra joint at its end in order to be drawn.
_LEAVES = [index for index in range(len(SEGMENTS)) if index not in _PARENTS]


class Recording:
    """A humanoid's poses and effort, frame by frame."""

    def __init__(self) -> None:
        self._times_s: list[float] = []
        # For each frame: the segments' poses, and the positions and rotation matrices of the head and hands
        self._poses: list[tuple[Floats, Floats, Floats]] = []
        self._efforts: list[dict[str, float]] = []

    def add_frame(self, humanoid: Humanoid) -> None:
        """Record a humanoid's present state."""
        self._times_s.append(humanoid.time_s)
        self._poses.append(humanoid.model.forward_kinematics(humanoid.state.positions))
        self._efforts.append(humanoid.muscles.effort)

    def latest(self, frame_count: int) -> Motion:
        """Return the motion of the head and hands in the latest frames, converted from the physics engine's axes."""
        _, positions, rotations = zip(*self._poses[-frame_count:], strict=True)
        quaternions = Rotation.from_matrix(np.concatenate(rotations)).as_quat()[:, [3, 0, 1, 2]]  # to w, x, y, z
        poses = np.concatenate([positions, quaternions.reshape(-1, 3, 4)], axis=-1)
        return Motion(self._times_s[-frame_count:], from_physics(poses))

    def to_motion(self, physique: Physique, setbacks: tuple[Suspect, ...]) -> Motion:
        """Return the whole motion, with a `Body` that holds the full skeleton's poses and the effort.

        Args:
            physique: The body's height and mass, which set the size of its limbs.
            setbacks: The time spans in which the humanoid fell or could not keep up, to store in the `Body`.
        """
        segment_poses = np.array([poses[0] for poses in self._poses])
        parents = (*_PARENTS, *_LEAVES)
        body = Body(
            joints=(*_NAMES, *(f"{_NAMES[leaf]}_end" for leaf in _LEAVES)),
            parents=parents,
            poses=from_physics(np.concatenate([segment_poses, _leaf_end_poses(segment_poses, physique)], axis=1)),
            radii_m=tuple(physique.radius_m(SEGMENTS[max(parent, 0)]) for parent in parents),
            effort={name: np.array([effort[name] for effort in self._efforts]) for name in self._efforts[0]},
            setbacks=setbacks,
        )
        return evolve(self.latest(len(segment_poses)), body=body)


def _leaf_end_poses(segment_poses: Floats, physique: Physique) -> Floats:
    """Return the poses at the far ends of the head, hands and feet, (frames, leaves, 7)."""
    ends = segment_poses[:, _LEAVES]
    for column, leaf in enumerate(_LEAVES):
        rotations = Rotation.from_quat(ends[:, column, [4, 5, 6, 3]])  # SciPy puts w last
        # A segment's `end` is its far end in its own axes, as a fraction of the body's height.
        ends[:, column, :3] += rotations.apply(np.multiply(SEGMENTS[leaf].end, physique.height_m))
    return ends
