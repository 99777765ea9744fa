"""What a viewer draws, in terms that belong to no game."""

from enum import IntEnum

import numpy as np
from attrs import field, frozen

from ghostplay._types.observation import FACING
from ghostplay._util.arrays import Floats, Table


class Form(IntEnum):
    """How a shape looks. A mark is on its local -z face, and an arrow points along its local -y."""

    BOX = 0
    ARROW_BOX = 1
    DOT_BOX = 2
    SPHERE = 3


SHAPE = np.dtype(
    [
        ("form", "i8"),
        ("colour", "u1", 4),  # red, green, blue, opacity
        ("start_s", "f8"),  # drawn from start_s to end_s, at position + velocity * (t - time_s)
        ("end_s", "f8"),
        ("time_s", "f8"),
        ("position", "f8", 3),
        ("velocity", "f8", 3),
        ("size_m", "f8", 3),
        ("rotation_deg", "f8", 3),  # about z, then x, then y; a positive z turns +x towards +y
        ("target", "i8"),  # its row in Result.targets, or -1
        ("acceleration", "f8", 3),  # in m/s2; it adds acceleration * (t - time_s) ** 2 / 2 to the place
    ]
)
"""One drawn object."""


@frozen(eq=False, kw_only=True)
class Actor:
    """A figure whose motion depended on one play, such as a character who answers the player."""

    name: str
    times_s: Floats  # (frames,)
    points: Floats  # (frames, points, 3), in the room
    limbs: tuple[tuple[int, int, float], ...]  # each joins two points, with a radius in metres
    colour: tuple[int, int, int] = (135, 147, 179)
    is_player: bool = False  # it is not drawn in the view from the player's eyes


@frozen(eq=False, kw_only=True)
class Scene:
    """A level as one player meets it."""

    shapes: Table  # of SHAPE
    tool_length_m: float = 0.0
    tool_colours: tuple[tuple[int, int, int], tuple[int, int, int]] = ((200, 200, 200), (200, 200, 200))
    facings: Table = field(factory=lambda: np.zeros(0, FACING))  # the floor's lanes and the camera turn with these
    camera: str = "behind"  # the view that the report opens with: behind, eyes, side or above
