"""What the report draws of a fight."""

import numpy as np

from ghostplay import SHAPE, Actor, Form, Scene, Table
from ghostplay_duel.fencer.skeleton import BONES, HEIGHT_M, HILT, TIP, poses_of
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.fencer.tables import TICK_S, Blow
from ghostplay_duel.fight import Fight

SCENE = Scene(shapes=np.zeros(0, SHAPE), tool_length_m=SWORD_M, tool_colours=((86, 180, 233),) * 2, camera="side")

_OPPONENT, _STEEL = (196, 120, 92), (235, 238, 245)
_WOUND, _SPARK = (255, 60, 70, 170), (255, 230, 110, 190)
_FLASH_S, _WOUND_M, _SPARK_M = 0.25, 0.28, 0.14


def actors_of(fight: Fight) -> tuple[Actor, ...]:
    """Nothing tracks the player's body, so it is drawn as the fencer would hold that head and sword."""
    times_s, poses, size = (
        np.arange(fight.tick) * TICK_S,
        fight.records["pose"][: fight.tick],
        fight.player.height_m / HEIGHT_M,
    )
    players = fight.players[1 : fight.tick + 1 : 2]
    feet = players["head"].mean(axis=0) * (1, 0, 1)
    swords = np.stack([players["hilt"], players["tip"]], axis=1)
    own = feet + size * poses_of((players["head"] - feet) / size, (swords - feet) / size)[:, :HILT]
    return (
        Actor(name="opponent", times_s=times_s[::2], points=poses[::2, :HILT].copy(), limbs=BONES, colour=_OPPONENT),
        Actor(
            name="sword", times_s=times_s, points=poses[:, HILT : TIP + 1].copy(), limbs=((0, 1, 0.014),), colour=_STEEL
        ),
        Actor(name="player", times_s=times_s[::2], points=own.astype(np.float32), limbs=BONES, is_player=True),
    )


def flashes_of(records: Table) -> Table:
    """A red ball where a blade hits, and a spark where one is stopped."""
    tables = []
    for blow in "strike", "attack":
        ticks = np.flatnonzero(records[blow])
        shapes, is_hit = np.zeros(len(ticks), SHAPE), (records[blow][ticks] == Blow.HIT)[:, None]
        shapes["form"], shapes["target"], shapes["position"] = Form.SPHERE, -1, records[f"{blow}_at"][ticks]
        shapes["time_s"] = shapes["start_s"] = ticks * TICK_S
        shapes["end_s"] = shapes["start_s"] + _FLASH_S
        shapes["colour"], shapes["size_m"] = np.where(is_hit, _WOUND, _SPARK), np.where(is_hit, _WOUND_M, _SPARK_M)
        tables.append(shapes)
    return np.concatenate(tables)
