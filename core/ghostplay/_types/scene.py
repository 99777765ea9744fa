"""A game-independent description of what the 3D view in a playtest's report draws."""

from enum import IntEnum

import numpy as np
from attrs import field, frozen

from ghostplay._types.observation import FACING
from ghostplay._util.arrays import Floats, Table


class Form(IntEnum):
    """The kind of a shape. An arrow or a dot is on its local -z face, and an arrow points along its local -y."""

    BOX = 0
    ARROW_BOX = 1
    DOT_BOX = 2
    SPHERE = 3


SHAPE = np.dtype(
    [
        ("form", "i8"),
        ("colour", "u1", 4),
        ("start_s", "f8"),
        ("end_s", "f8"),
        ("time_s", "f8"),
        ("position", "f8", 3),
        ("velocity", "f8", 3),
        ("size_m", "f8", 3),
        ("rotation_deg", "f8", 3),
        ("target", "i8"),
        ("acceleration", "f8", 3),
    ]
)
"""The dtype of one drawn object.

- `form`: A `Form`.
- `colour`: Red, green, blue and opacity, each from 0 to 255.
- `start_s`, `end_s`: When it is visible.
- `time_s`, `position`, `velocity`, `acceleration`: Its path, in metres and seconds. At time t it is at
  `position + velocity * dt + acceleration * dt**2 / 2`, where `dt = t - time_s`.
- `size_m`: Its width, height and depth.
- `rotation_deg`: Euler angles, applied about z, then x, then y. A positive angle about z turns +x towards +y.
- `target`: Its row in `Result.targets`, the table of the objects that earn points, or -1 if it earns none.
"""


@frozen(eq=False, kw_only=True)
class Actor:
    """A stick figure whose motion depended on one playthrough, such as an opponent.

    Attributes:
        name: The character's name.
        times_s: Each frame's time, (frames,).
        points: Positions in the room's frame, in metres, (frames, points, 3).
        limbs: For each limb, the indices of the two points that it joins, and its radius in metres.
        colour: Red, green and blue, each from 0 to 255.
        is_player: It is part of the player, so the first-person view leaves it out.
    """

    name: str
    times_s: Floats
    points: Floats
    limbs: tuple[tuple[int, int, float], ...]
    colour: tuple[int, int, int] = (135, 147, 179)
    is_player: bool = False


@frozen(eq=False, kw_only=True)
class Scene:
    """What to draw for a level, as one player sees it.

    Attributes:
        shapes: Rows of `SHAPE`.
        tool_length_m: The length of what each hand holds, such as a saber, or 0 for bare hands.
        tool_colours: The red, green and blue of what the left hand holds, and of what the right holds.
        facings: The turns that the player must make, each a time and a yaw angle (dtype `FACING`). The floor's lanes
            and the camera turn to follow them.
        camera: The view that the report opens with: "behind", "eyes", "side" or "above".
    """

    shapes: Table
    tool_length_m: float = 0.0
    tool_colours: tuple[tuple[int, int, int], tuple[int, int, int]] = ((200, 200, 200), (200, 200, 200))
    facings: Table = field(factory=lambda: np.zeros(0, FACING))
    camera: str = "behind"
