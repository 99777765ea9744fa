"""From what the opponent has decided to its pose."""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, length, sub, unit, vector
from ghostplay_duel.fencer.skeleton import CHEST, HILT, TIP
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.fencer.tables import EIGHTHS, RAISED_M, Clip, Defence, Mode
from ghostplay_duel.kernels.behaviour import play
from ghostplay_duel.kernels.network import Network, step

_FADE_TICKS = 8


@compiled
def watch(network: Network, loop: Row, fighter: Row, player: Row) -> None:
    """Run the learned defence, also while a clip shows, so that it has a guard ready to blend back to."""
    if fighter.tick % 2 == 0:
        sword = np.empty((2, 3))
        sword[0, 0], sword[0, 1], sword[0, 2] = own_point(fighter, player.hilt)
        sword[1, 0], sword[1, 1], sword[1, 2] = own_point(fighter, player.tip)
        step(network, loop, sword)


@compiled
def block_by_clips(fighter: Row, clips: Table, player: Row) -> None:
    """The paper's control: whenever a sword is raised, play the whole of one of four blocks, by where its tip is."""
    is_over = fighter.tick - fighter.clip_since >= clips[fighter.clip, fighter.direction].ticks
    if fighter.mode == Mode.DEFEND and is_over:
        x, y, _ = sub(own_point(fighter, player.tip), vector(fighter.pose[CHEST]))
        if math.hypot(x, y) > RAISED_M:
            play(fighter, Clip.BLOCK, 2 * round(math.atan2(-y, x) / (math.pi / 2)) % EIGHTHS)


@compiled
def animate(fighter: Row, temper: Row, clips: Table, poses: Floats, loop: Row) -> None:
    """A walk goes round, and any other clip stays at its end."""
    clip, age = clips[fighter.clip, fighter.direction], fighter.tick - fighter.clip_since
    frame = poses[clip.first + (age % clip.ticks if fighter.clip == Clip.WALK else min(age, clip.ticks - 1))]
    is_learned = fighter.clip == Clip.GUARD and temper.defence == Defence.LEARNED
    fade = min(_FADE_TICKS, clip.swings) if clip.swings else _FADE_TICKS  # a quick attack is whole by its swing
    u, onward = min((age + 1) / fade, 1.0), fighter.tick % 2 / 2
    for point in range(len(frame)):
        for axis in range(3):
            wanted, faded = frame[point, axis], fighter.faded[point, axis]
            if is_learned:
                wanted = loop.earlier[point, axis] + onward * (loop.pose[point, axis] - loop.earlier[point, axis])
            fighter.pose[point, axis] = faded + u * u * (3 - 2 * u) * (wanted - faded)
    blade = sub(vector(fighter.pose[TIP]), vector(fighter.pose[HILT]))
    blade = unit(blade) if length(blade) > 1e-6 else (0.0, 0.0, 1.0)
    for axis in range(3):
        fighter.pose[TIP, axis] = fighter.pose[HILT, axis] + SWORD_M * blade[axis]


@compiled
def own_point(fighter: Row, point: Floats) -> Vector:
    """A point of the room in the opponent's frame, or the reverse: it faces -z, so the one sum does both."""
    return fighter.root[0] - point[0], point[1] + 0.0, fighter.root[2] - point[2]
