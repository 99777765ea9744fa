"""What a body did, frame by frame, as a Motion."""

import numpy as np
from scipy.spatial.transform import Rotation

from ghostplay import Body, Floats, Motion, Suspect
from ghostplay_phc.axes import from_physics
from ghostplay_phc.body.anatomy import SEGMENTS, Build
from ghostplay_phc.body.model import DEVICES
from ghostplay_phc.performer import Performer

_NAMES = [segment.name for segment in SEGMENTS]
_PARENTS = [-1 if segment.parent is None else _NAMES.index(segment.parent) for segment in SEGMENTS]
_LEAVES = [number for number in range(len(SEGMENTS)) if number not in _PARENTS]  # each gets a joint at its end


class Recording:
    def __init__(self, frames: int) -> None:
        self._count = 0
        self._times_s, self._places, self._axes = (
            np.empty(frames),
            np.empty((frames, 3, 3)),
            np.empty((frames, 3, 3, 3)),
        )
        self._segments = np.empty((frames, len(SEGMENTS), 7), np.float32)
        self._efforts: list[dict[str, float]] = []

    def add(self, performer: Performer) -> None:
        model, frame = performer.model, self._count
        self._times_s[frame], self._segments[frame] = performer.aims.times_s[performer.tick], model.segments
        self._places[frame], self._axes[frame] = model.places[DEVICES], model.axes[DEVICES]
        self._efforts.append(performer.muscles.effort)
        self._count += 1

    def motion(self, build: Build, setbacks: tuple[Suspect, ...]) -> Motion:
        turns = Rotation.from_matrix(self._axes.reshape(-1, 3, 3)).as_quat()[:, [3, 0, 1, 2]]
        parents = (*_PARENTS, *_LEAVES)
        body = Body(
            joints=(*_NAMES, *(f"{_NAMES[leaf]}_end" for leaf in _LEAVES)),
            parents=parents,
            poses=from_physics(np.concatenate([self._segments, self._ends(build)], axis=1)),
            radii_m=tuple(build.radius_m(SEGMENTS[max(parent, 0)]) for parent in parents),
            effort={name: np.array([one[name] for one in self._efforts]) for name in self._efforts[0]},
            setbacks=setbacks,
        )
        poses = np.concatenate([self._places, turns.reshape(-1, 3, 4)], axis=-1)
        return Motion(self._times_s, from_physics(poses), body=body)

    def _ends(self, build: Build) -> Floats:
        ends = self._segments[:, _LEAVES]
        for column, leaf in enumerate(_LEAVES):
            turns = Rotation.from_quat(ends[:, column, [4, 5, 6, 3]])
            ends[:, column, :3] += turns.apply(np.multiply(SEGMENTS[leaf].end, build.height_m))
        return ends
