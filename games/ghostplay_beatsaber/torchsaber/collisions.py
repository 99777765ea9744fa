"""Collisions of blades with notes and bombs, and of the head with walls (Robo-Saber paper, appendix D).

A blade is represented by five keypoints along its length, and a note or bomb by a cube. Between two frames, each
keypoint moves along a line segment, which the slab method tests against the cube.

A block is a note, a chain link or a bomb. `Cuts` records for each block the frame and hand of its first contact, and
whether that was a good cut. A plan is a candidate motion of the head and hands for the next second or so. A window
holds a few frames that were already played, followed by each plan's new ones.
"""

from functools import reduce

import torch
from torch import Tensor

from ghostplay import Part
from ghostplay_beatsaber.course.constants import MAX_CLEARANCE_M
from ghostplay_beatsaber.torchsaber.tensors import UNTOUCHED, Blocks, Cuts, FrameWindow, Walls

MISSED_AFTER_S = 0.1  # a block can be touched for this long after its time

_BLADE_LENGTH_M = 1.2
_KEYPOINT_COUNT = 5
_CUBE_HALF_SIZE_M = 0.25


def blade_directions(poses: Tensor) -> Tensor:
    """Return each blade's unit direction, (..., 2, 3), from the head's and hands' poses, (..., 3, 7).

    A pose is a position and a quaternion, and the blade runs along the hand's +z.
    """
    x, y, z, w = torch.nn.functional.normalize(poses[..., Part.LEFT :, 3:], dim=-1).unbind(-1)
    return torch.stack([2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)], dim=-1)


def segments_hit_cube(starts: Tensor, ends: Tensor) -> Tensor:
    """Return whether each segment, (..., 3), intersects the cube at the origin by being in all three slabs at once."""
    steps = ends - starts
    lengths = steps.abs().clamp(min=1e-9)
    middles = -starts / lengths.copysign(steps)
    half_widths = _CUBE_HALF_SIZE_M / lengths
    entries = (middles - half_widths).unbind(-1)
    exits = (middles + half_widths).unbind(-1)
    return reduce(torch.maximum, entries).clamp(min=0) <= reduce(torch.minimum, exits).clamp(max=1)


def detect_contacts(blocks: Blocks, cuts: Cuts, window: FrameWindow, blades: Tensor, reachable: Tensor) -> Cuts:
    """Return the cuts with the first contact of each untouched block added.

    A contact is a good cut if the hand matches the block's colour, and the tip moves within 90 degrees of any arrow.

    Args:
        blocks: The blocks near the window.
        cuts: What has happened to them so far.
        window: The frames of every plan.
        blades: (plans, frames, 2, 3) each blade's unit direction.
        reachable: (blocks, steps) the indices of the consecutive frames in which each block is within reach. Short rows
            are padded by repeating their last index.
    """
    along_m = torch.linspace(0, _BLADE_LENGTH_M, _KEYPOINT_COUNT, device=blades.device)[:, None]
    points = window.poses[..., Part.LEFT :, None, :3] + along_m * blades[..., None, :]  # (plans, frames, 2, 5, 3)
    remaining_s = blocks.time_s[:, None] - window.times_s[reachable]
    depths_m = window.poses[:, reachable, Part.HEAD, 2] + remaining_s * blocks.njs[:, None]
    centres = blocks.centre[:, None] + torch.nn.functional.pad(depths_m[..., None], (2, 0))
    # Keep x, y and z far apart in memory, as rows of three are slow to work on.
    points_by_axis = points.movedim(-1, 0).contiguous()[:, :, reachable]
    centres_by_axis = centres.movedim(-1, 0).contiguous()[..., None, None]
    relative = (points_by_axis - centres_by_axis).movedim(0, -1)  # (plans, blocks, steps, 2, 5, 3)

    is_valid_step = (reachable[:, 1:] > reachable[:, :-1]) & (remaining_s[:, 1:] >= -MISSED_AFTER_S)
    has_saber = torch.arange(2, device=blades.device) != blocks.idle_hand[:, None]  # the idle hand holds none
    hits = segments_hit_cube(relative[:, :, :-1], relative[:, :, 1:]).any(-1)
    hits = hits & is_valid_step[..., None] & has_saber[:, None]
    is_hit, first_hit = hits.flatten(-2).max(-1)  # (plans, blocks)
    frame = reachable[:, 1:].T.gather(0, first_hit // 2)
    hand = first_hit % 2

    plan = torch.arange(len(blades), device=blades.device)[:, None]
    tip_travel = points[plan, frame, hand, -1] - points[plan, frame - 1, hand, -1]
    direction_ok = ((tip_travel * blocks.arrow).sum(-1) > 0) | (blocks.arrow == 0).all(-1)
    is_new = is_hit & (cuts.frame == UNTOUCHED)
    return cuts._replace(
        frame=torch.where(is_new, window.first_frame + frame, cuts.frame),
        hand=torch.where(is_new, hand, cuts.hand),
        is_good=torch.where(is_new, direction_ok & (hand == blocks.colour), cuts.is_good),
    )


def wall_clearances_m(walls: Walls, window: FrameWindow) -> Tensor:
    """Return each plan's smallest distance between the head and a wall in the new frames. Inside is negative.

    A frame with no wall beside the head counts as MAX_CLEARANCE_M, and no result is larger than that.
    """
    times_s = window.times_s[window.played_count :, None]
    heads = window.poses[:, window.played_count :, None, Part.HEAD, :2]
    outside_m = torch.maximum(walls.low_m - heads, heads - walls.high_m)  # (plans, frames, walls, 2)
    distances_m = outside_m.clamp(min=0).norm(dim=-1) + outside_m.amax(-1).clamp(max=0)
    distances_m = torch.where((walls.start_s <= times_s) & (times_s < walls.end_s), distances_m, MAX_CLEARANCE_M)
    return torch.nn.functional.pad(distances_m.flatten(1), (0, 1), value=MAX_CLEARANCE_M).amin(-1)
