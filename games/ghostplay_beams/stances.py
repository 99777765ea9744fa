"""A grid of the stances that a player can take, and which of them dodge a laser.

A stance is a position of the head, with the body straight under it and the hands tucked in. Lasers and bodies are
both flattened, as if seen from the front: nobody slips past one end of a laser before the other end arrives.

A segment is the part of a laser that is inside the corridor.
"""

import functools
from collections.abc import Iterator

import numpy as np

from ghostplay import Floats, Part, Player, Table
from ghostplay_beams.body import Capsules, infer_capsules
from ghostplay_beams.collision import static_gaps_m
from ghostplay_beams.maze import Corridor

GRID_STEP_M = 0.05

_PLAYER = Player("of default height")
_BODY_HALF_WIDTH_M = 0.25
_PART_OFFSETS_M = np.array([(0, 0), (-0.1, -0.35), (0.1, -0.35)])  # x and y of the head and each hand, from the head


@functools.lru_cache(maxsize=4)
def build_stances(corridor: Corridor) -> tuple[Floats, Capsules]:
    """Return the head's x and y in every stance, (stances, 2), and the bodies under them."""
    steps_each_side = int((corridor.half_width_m - _BODY_HALF_WIDTH_M) / GRID_STEP_M + 1e-6)
    upright_m = _PLAYER.standing().poses[0, Part.HEAD, 1]
    heights_m = np.arange(upright_m, corridor.lowest_eye_m - 1e-3, -GRID_STEP_M)
    steps = range(-steps_each_side, steps_each_side + 1)
    heads = np.array([(step * GRID_STEP_M, height_m) for step in steps for height_m in heights_m])
    poses = np.zeros((len(heads), 3, 7))
    poses[..., :2] = heads[:, None] + _PART_OFFSETS_M
    return heads, infer_capsules(poses, _PLAYER.height_m)


@functools.lru_cache(maxsize=4)
def stance_distances_m(corridor: Corridor) -> Floats:
    """Return a (stances, stances) array of how far the head moves between each pair of stances."""
    heads, _ = build_stances(corridor)
    return np.asarray(np.linalg.norm(heads[:, None] - heads, axis=-1), np.float32)


def find_safe_stances(segments: Table, corridor: Corridor, margin_m: float) -> Iterator[Table]:
    """For each laser segment, yield a boolean mask of the stances that it misses by more than `margin_m`."""
    _, bodies = build_stances(corridor)
    flattened = segments.copy()
    flattened["centre"][:, 2] = 0
    flattened["half_span_m"][:, 2] = 0
    for segment in flattened:
        yield static_gaps_m(segment, bodies) > corridor.laser_radius_m + margin_m
