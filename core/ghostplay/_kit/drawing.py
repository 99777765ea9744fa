"""Goals as shapes, so that a game need draw nothing itself."""

import numpy as np

from ghostplay._types.motion import Part
from ghostplay._types.observation import Goals
from ghostplay._types.scene import SHAPE, Form, Scene
from ghostplay._util.arrays import Floats, Table

HAND_COLOURS = (226, 84, 150), (60, 190, 230)

_EITHER, _BOTH, _OPTIONAL, _FIGURE, _DANGER = (
    (90, 210, 110),
    (245, 170, 60),
    (255, 224, 102),
    (230, 234, 245),
    (255, 70, 90),
)
_LINGER_S, _LINE_M, _LIMB_M, _HEAD_M, _HAND_M = 0.15, 0.03, 0.05, 0.22, 0.14
_SHOULDERS_BELOW_M, _HIPS = 0.22, 0.55  # the second is a share of the head's height


def scene_of(goals: Goals) -> Scene:
    """Draw a whole level's goals. The id of a strike, a touch or a pose must be its row in `Result.targets`.

    What is for a turned player is drawn turned.
    """
    tables = [_strikes(goals.strikes), *_hazards(goals.hazards), _touches(goals.touches), _paths(goals.paths)]
    shapes = np.concatenate([*tables, *_poses(goals.poses)])
    return Scene(shapes=shapes, tool_length_m=goals.tool_length_m, tool_colours=HAND_COLOURS, facings=goals.facings)


def turned(shapes: Table, yaws_deg: Floats) -> Table:
    """Return shapes that are each turned to the right about the origin, by its own angle."""
    shapes, sine, cosine = shapes.copy(), np.sin(np.radians(yaws_deg)), np.cos(np.radians(yaws_deg))
    for name in "position", "velocity", "acceleration":
        x, _, z = shapes[name].T.copy()
        shapes[name][:, 0], shapes[name][:, 2] = x * cosine + z * sine, z * cosine - x * sine
    shapes["rotation_deg"][:, 1] += yaws_deg
    return shapes


def _shapes(
    goals: Table, form: Form, places: Floats, sizes_m: Floats | float, colours: Table | tuple[int, ...]
) -> Table:
    shapes = np.zeros(len(goals), SHAPE)
    shapes["form"], shapes["target"], shapes["position"], shapes["size_m"] = form, -1, places, sizes_m
    shapes["colour"][:, :3], shapes["colour"][:, 3] = colours, 255
    shapes["start_s"], shapes["time_s"], shapes["velocity"] = goals["seen_s"], goals["time_s"], goals["velocity"]
    shapes["end_s"] = goals["until_s" if "until_s" in (goals.dtype.names or ()) else "time_s"] + _LINGER_S
    return shapes


def _rods(
    goals: Table, starts: Floats, ends: Floats, width_m: Floats | float, colours: Table | tuple[int, ...]
) -> Table:
    shapes, (x, y, z) = _shapes(goals, Form.BOX, (starts + ends) / 2, width_m, colours), (ends - starts).T
    shapes["size_m"][:, 0] = np.sqrt(x * x + y * y + z * z)
    shapes["rotation_deg"][:, 1:] = np.degrees([np.arctan2(-z, x), np.arctan2(y, np.hypot(x, z))]).T
    return shapes


def _hand_colours(goals: Table, together: Table | bool = False) -> Table:
    kinds = [goals["parts"] == 1 << Part.LEFT, goals["parts"] == 1 << Part.RIGHT, np.broadcast_to(together, len(goals))]
    return np.array([*HAND_COLOURS, _BOTH, _EITHER]).take(np.select(kinds, range(3), 3), axis=0)


def _strikes(strikes: Table) -> Table:
    sizes_m, (x, y, _) = 2 * strikes["radius_m"][:, None].clip(_LIMB_M), strikes["direction"].T
    shapes = _shapes(strikes, Form.ARROW_BOX, strikes["position"], sizes_m, _hand_colours(strikes))
    shapes["form"][~strikes["direction"].any(axis=1)] = Form.DOT_BOX
    shapes["target"], shapes["rotation_deg"][:, 2] = strikes["id"], np.degrees(np.arctan2(x, 0.0 - y))
    return turned(shapes, strikes["yaw_deg"])


def _hazards(hazards: Table) -> list[Table]:
    rods, boxes = hazards[hazards["span_m"].any(axis=1)], hazards[~hazards["span_m"].any(axis=1)]
    ends = rods["position"] - rods["span_m"], rods["position"] + rods["span_m"]
    sizes_m = 2 * (boxes["half_size_m"] + boxes["radius_m"][:, None])
    lines = _rods(rods, *ends, (2 * rods["radius_m"][:, None]).clip(_LINE_M), _DANGER)
    volumes = _shapes(boxes, Form.BOX, boxes["position"], sizes_m, _DANGER)
    volumes["form"][~boxes["half_size_m"].any(axis=1)] = Form.SPHERE
    lines["colour"][:, 3] = volumes["colour"][:, 3] = 70
    return [turned(lines, rods["yaw_deg"]), turned(volumes, boxes["yaw_deg"])]


def _touches(touches: Table) -> Table:
    colours = np.where(touches["is_optional"][:, None], _OPTIONAL, _hand_colours(touches, touches["together"]))
    shapes = _shapes(touches, Form.SPHERE, touches["position"], touches["radius_m"][:, None], colours)
    shapes["target"] = touches["id"]
    return shapes


def _paths(paths: Table) -> Table:
    """Each point of a path comes to its place at its own time."""
    ends = paths["end"] - paths["velocity"] * (paths["until_s"] - paths["time_s"])[:, None]
    return _rods(paths, paths["position"], ends, _LINE_M, _hand_colours(paths, paths["together"]))


def _poses(poses: Table) -> list[Table]:
    """A stick figure, whose head shows what came of it."""
    head, *hands = poses["positions"].swapaxes(0, 1)
    chest, shapes = head - (0, _SHOULDERS_BELOW_M, 0), _shapes(poses, Form.SPHERE, head, _HEAD_M, _FIGURE)
    shapes["target"], tables = poses["id"], [shapes, _rods(poses, chest, head * (1, _HIPS, 1), _LIMB_M, _FIGURE)]
    for part, places, colour in zip((Part.LEFT, Part.RIGHT), hands, HAND_COLOURS, strict=True):
        counts = poses["parts"] & 1 << part > 0
        tables += [_shapes(poses, Form.SPHERE, places, _HAND_M, colour)[counts]]
        tables += [_rods(poses, chest, places, _LIMB_M, _FIGURE)[counts]]
    return tables
