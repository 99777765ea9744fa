"""Converting a level to the shapes that the 3D view draws.

A course is a level laid out in metres for one player. Its blocks are the notes, chain links and bombs, and its targets
are the first two. A SHAPE is a record of one moving box or sphere, whose `target` is its index among the targets or -1.
The scene's tools are the sabers, and its facings say which way the player turns when the lanes rotate.
"""

import numpy as np

from ghostplay import SHAPE, Form, Level, Player, Scene, Table, turned
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.constants import BLADE_LENGTH_M, BOMB_RADIUS_M, JUMP_START_HEIGHT_M, NOTE_SIZE_M
from ghostplay_beatsaber.course.layout import lay_out
from ghostplay_beatsaber.course.positions import block_centres, facing_goals, wall_centres_and_sizes
from ghostplay_beatsaber.course.tables import Kind

_RED = (226, 54, 66)
_BLUE = (48, 140, 240)
_BLOCK_COLOURS = np.array([(*_RED, 255), (*_BLUE, 255), (96, 96, 108, 255)])  # a bomb's colour is -1
_WALL_COLOUR = (255, 70, 90, 70)
_HEIGHT_SCALES = np.array([1, 0.5, 0.2, 1])  # by Kind
_VISIBLE_AFTER_S = 0.3  # how long an object is still drawn after it has passed


def build_scene(level: Level, player: Player) -> Scene:
    """Build the scene of a level as this player sees it."""
    course = lay_out(level, player)
    blocks = turned(_block_shapes(course.blocks), course.blocks["yaw_deg"])
    walls = turned(_wall_shapes(course.walls), course.walls["yaw_deg"])
    return Scene(
        shapes=np.concatenate([blocks, walls]),
        tool_length_m=BLADE_LENGTH_M,
        tool_colours=(_RED, _BLUE),
        facings=facing_goals(course.targets),
    )


def _block_shapes(blocks: Table) -> Table:
    """Return a SHAPE for each note, link and bomb, which follows the parabola of the game's jump."""
    is_bomb = blocks["kind"] == Kind.BOMB
    is_dot = blocks["direction"] == Direction.ANY
    shapes = np.zeros(len(blocks), SHAPE)
    shapes["form"] = np.select([is_bomb, is_dot], [Form.SPHERE, Form.DOT_BOX], Form.ARROW_BOX)
    shapes["colour"] = _BLOCK_COLOURS[blocks["colour"]]
    shapes["time_s"] = blocks["time_s"]
    shapes["start_s"] = blocks["time_s"] - blocks["half_jump_s"]
    shapes["end_s"] = blocks["time_s"] + _VISIBLE_AFTER_S
    shapes["position"] = block_centres(blocks)
    shapes["velocity"][:, 2] = -blocks["njs"]
    shapes["acceleration"][:, 1] = -2 * (blocks["y_m"] - JUMP_START_HEIGHT_M) / blocks["half_jump_s"] ** 2
    shapes["size_m"] = np.where(is_bomb, 2 * BOMB_RADIUS_M, NOTE_SIZE_M)[:, None]
    shapes["size_m"][:, 1] *= _HEIGHT_SCALES[blocks["kind"]]
    shapes["rotation_deg"][:, 2] = np.degrees(blocks["roll_rad"])
    shapes["target"] = np.where(is_bomb, -1, np.cumsum(~is_bomb) - 1)
    return shapes


def _wall_shapes(walls: Table) -> Table:
    """Return a translucent box for each wall."""
    shapes = np.zeros(len(walls), SHAPE)
    shapes["form"] = Form.BOX
    shapes["colour"] = _WALL_COLOUR
    shapes["target"] = -1
    shapes["time_s"] = walls["start_s"]
    shapes["start_s"] = walls["start_s"] - walls["half_jump_s"]
    shapes["end_s"] = walls["end_s"] + _VISIBLE_AFTER_S
    shapes["position"], shapes["size_m"] = wall_centres_and_sizes(walls)
    shapes["velocity"][:, 2] = -walls["njs"]
    return shapes
