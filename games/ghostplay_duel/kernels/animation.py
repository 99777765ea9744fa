"""Posing a sword duel's opponent, the NPC, at each tick (1/60 s), from a fixed animation or a neural network.

A clip is a fixed animation: `clips` gives each one's timing and its first index in `clip_poses`. The defence network
predicts blocking poses from the player's sword, and replaces the guard (resting) clip if the defence is LEARNED. `npc`
is the NPC's state, `params` holds its settings, and `player` has the player's hilt and tip at this tick.
"""

import math

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay.vectors import Vector, length, sub, unit, vector
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.kernels.behaviour import has_clip_ended, start_clip
from ghostplay_duel.kernels.network import Network, step_network
from ghostplay_duel.skeleton import CHEST, HILT, TIP
from ghostplay_duel.tables import DIRECTION_COUNT, RAISED_M, ClipKind, Defence, Mode

_CROSSFADE_TICKS = 8


@compiled
def update_learned_defence(network: Network, network_state: Row, npc: Row, player: Row) -> None:
    """Step the defence network on every other tick.

    It also runs while a clip plays, so that there is always a guard pose to blend back to.
    """
    if npc.tick % 2 == 0:
        sword = np.empty((2, 3))
        sword[0, 0], sword[0, 1], sword[0, 2] = switch_frame(npc, player.hilt)
        sword[1, 0], sword[1, 1], sword[1, 2] = switch_frame(npc, player.tip)
        step_network(network, network_state, sword)


@compiled
def update_clip_defence(npc: Row, clips: Table, player: Row) -> None:
    """Start one of four block clips, by the side on which the player has raised their sword.

    This is the non-learned baseline of the paper "Touché" (Dehesa et al.). It acts only while the NPC is defending and
    its last clip has ended.
    """
    if npc.mode == Mode.DEFEND and has_clip_ended(npc, clips):
        x, y, _ = sub(switch_frame(npc, player.tip), vector(npc.pose[CHEST]))
        if math.hypot(x, y) > RAISED_M:
            quadrant = round(math.atan2(-y, x) / (math.pi / 2))
            start_clip(npc, ClipKind.BLOCK, 2 * quadrant % DIRECTION_COUNT)


@compiled
def animate(npc: Row, params: Row, clips: Table, clip_poses: Floats, network_state: Row) -> None:
    """Set the NPC's pose, crossfading into its current clip. The walk loops, and other clips hold their last pose.

    If the defence is LEARNED, the guard clip is replaced by the network's poses, interpolated between its last two
    steps.
    """
    clip = clips[npc.clip, npc.clip_direction]
    age = npc.tick - npc.clip_start_tick
    pose_index = age % clip.length if npc.clip == ClipKind.WALK else min(age, clip.length - 1)
    clip_pose = clip_poses[clip.start + pose_index]
    uses_network = npc.clip == ClipKind.GUARD and params.defence == Defence.LEARNED
    step_fraction = npc.tick % 2 / 2  # between two steps of the network

    # An attack must have faded in fully by `swing_tick`, when its wind-up ends. For other clips that field is 0.
    fade_ticks = min(_CROSSFADE_TICKS, clip.swing_tick) if clip.swing_tick else _CROSSFADE_TICKS
    progress = min((age + 1) / fade_ticks, 1.0)
    weight = progress * progress * (3 - 2 * progress)  # smoothstep
    for point in range(len(clip_pose)):
        for axis in range(3):
            target = clip_pose[point, axis]
            if uses_network:
                previous = network_state.previous_pose[point, axis]
                target = previous + step_fraction * (network_state.pose[point, axis] - previous)
            source = npc.blend_pose[point, axis]
            npc.pose[point, axis] = source + weight * (target - source)

    # Blending shortens the sword, so restore its length.
    blade = sub(vector(npc.pose[TIP]), vector(npc.pose[HILT]))
    blade = unit(blade) if length(blade) > 1e-6 else (0.0, 0.0, 1.0)
    for axis in range(3):
        npc.pose[TIP, axis] = npc.pose[HILT, axis] + SWORD_M * blade[axis]


@compiled
def switch_frame(npc: Row, point: Floats) -> Vector:
    """Convert a point from world coordinates to the NPC's, or back. The NPC faces -z, so the formula is the same."""
    return npc.root[0] - point[0], point[1] + 0.0, npc.root[2] - point[2]
