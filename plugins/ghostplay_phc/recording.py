"""What a body did, frame by frame, as a Motion."""

import numpy as np
from attrs import evolve
from scipy.spatial.transform import Rotation

from ghostplay import Body, Floats, Motion, Suspect
from ghostplay_phc.axes import from_physics
from ghostplay_phc.body.anatomy import SEGMENTS, Build
from ghostplay_phc.performer import Performer

_NAMES = [segment.name for segment in SEGMENTS]
_PARENTS = [-1 if segment.parent is None else _NAMES.index(segment.parent) for segment in SEGMENTS]
_LEAVES = [number for number in range(len(SEGMENTS)) if number not in _PARENTS]  # each gets a joint at its end


class Recording:
    def __init__(self) -> None:
        self._times_s: list[float] = []
        self._poses: list[tuple[Floats, Floats, Floats]] = []
        self._efforts: list[dict[str, float]] = []

    def add(self, performer: Performer, time_s: float) -> None:
        self._times_s.append(time_s)
        self._poses.append(performer.model.poses(performer.posture.positions))
        self._efforts.append(performer.muscles.effort)

    def latest(self, frames: int) -> Motion:
        """The head and hands alone."""
        _, places, axes = map(np.array, zip(*self._poses[-frames:], strict=True))
        turns = Rotation.from_matrix(axes.reshape(-1, 3, 3)).as_quat()[:, [3, 0, 1, 2]]
        return Motion(self._times_s[-frames:], from_physics(np.concatenate([places, turns.reshape(-1, 3, 4)], axis=-1)))

    def motion(self, build: Build, setbacks: tuple[Suspect, ...]) -> Motion:
        segments, parents = np.array([poses[0] for poses in self._poses]), (*_PARENTS, *_LEAVES)
        body = Body(
            joints=(*_NAMES, *(f"{_NAMES[leaf]}_end" for leaf in _LEAVES)),
            parents=parents,
            poses=from_physics(np.concatenate([segments, _ends(segments, build)], axis=1)),
            radii_m=tuple(build.radius_m(SEGMENTS[max(parent, 0)]) for parent in parents),
            effort={name: np.array([one[name] for one in self._efforts]) for name in self._efforts[0]},
            setbacks=setbacks,
        )
        return evolve(self.latest(len(segments)), body=body)


def _ends(segments: Floats, build: Build) -> Floats:
    ends = segments[:, _LEAVES]
    for column, leaf in enumerate(_LEAVES):
        turns = Rotation.from_quat(ends[:, column, [4, 5, 6, 3]])
        ends[:, column, :3] += turns.apply(np.multiply(SEGMENTS[leaf].end, build.height_m))
    return ends
