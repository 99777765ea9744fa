"""A course as shapes to draw."""

import numpy as np

from ghostplay import SHAPE, Form, Level, Player, Scene, Table, turned
from ghostplay_beatsaber.beatmap import Direction
from ghostplay_beatsaber.course.layout import lay_out
from ghostplay_beatsaber.course.tables import BLADE_M, BOMB_RADIUS_M, FLOOR_M, NOTE_SIZE_M, Kind
from ghostplay_beatsaber.places import block_centres, facings_of, slab_boxes

_RED, _BLUE = (226, 54, 66), (48, 140, 240)
_BLOCK_COLOURS = np.array([(*_RED, 255), (*_BLUE, 255), (96, 96, 108, 255)])  # a bomb's colour is -1
_WALL_COLOUR = (255, 70, 90, 70)
_THICKNESS = np.array([1, 0.5, 0.2, 1])  # by Kind
_LINGER_S = 0.3


def scene_of(level: Level, player: Player) -> Scene:
    course = lay_out(level, player)
    blocks, slabs, facings = course.blocks, course.slabs, facings_of(course.targets)
    shapes = np.concatenate([turned(_blocks(blocks), blocks["yaw_deg"]), turned(_walls(slabs), slabs["yaw_deg"])])
    return Scene(shapes=shapes, tool_length_m=BLADE_M, tool_colours=(_RED, _BLUE), facings=facings)


def _blocks(blocks: Table) -> Table:
    shapes, is_bomb = np.zeros(len(blocks), SHAPE), blocks["kind"] == Kind.BOMB
    shapes["form"] = np.select(
        [is_bomb, blocks["direction"] == Direction.ANY], [Form.SPHERE, Form.DOT_BOX], Form.ARROW_BOX
    )
    shapes["colour"] = _BLOCK_COLOURS[blocks["colour"]]
    shapes["time_s"] = blocks["time_s"]
    shapes["start_s"], shapes["end_s"] = blocks["time_s"] - blocks["half_jump_s"], blocks["time_s"] + _LINGER_S
    shapes["position"] = block_centres(blocks)
    shapes["velocity"][:, 2] = -blocks["njs"]
    shapes["acceleration"][:, 1] = -2 * (blocks["y_m"] - FLOOR_M) / blocks["half_jump_s"] ** 2  # the game's jump
    shapes["size_m"] = np.where(is_bomb, 2 * BOMB_RADIUS_M, NOTE_SIZE_M)[:, None]
    shapes["size_m"][:, 1] *= _THICKNESS[blocks["kind"]]
    shapes["rotation_deg"][:, 2] = np.degrees(blocks["roll_rad"])
    shapes["target"] = np.where(is_bomb, -1, np.cumsum(~is_bomb) - 1)
    return shapes


def _walls(slabs: Table) -> Table:
    shapes = np.zeros(len(slabs), SHAPE)
    shapes["form"], shapes["colour"], shapes["target"] = Form.BOX, _WALL_COLOUR, -1
    shapes["time_s"] = slabs["start_s"]
    shapes["start_s"], shapes["end_s"] = slabs["start_s"] - slabs["half_jump_s"], slabs["end_s"] + _LINGER_S
    shapes["position"], shapes["size_m"] = slab_boxes(slabs)
    shapes["velocity"][:, 2] = -slabs["njs"]
    return shapes
