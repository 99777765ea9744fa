"""The swing-angle score, and the reward terms of equation 11 (Robo-Saber paper, appendix E).

A block is a note, a chain link or a bomb. `Cuts` records for each block its frame of contact, its hand and its swing
angles. A plan is a candidate motion of the head and hands for the next second or so. A window holds a few frames that
were already played, followed by each plan's new ones.
"""

import torch
from torch import Tensor

from ghostplay_beatsaber.course.constants import POST_SWING_DEG, POST_SWING_POINTS, PRE_SWING_DEG, PRE_SWING_POINTS
from ghostplay_beatsaber.torchsaber.tensors import UNTOUCHED, Blocks, Cuts, FrameWindow

MAX_SWING_S = 24.1 / 60  # the paper's 24 frames, at any frame rate, with room for rounding

_PRE_SWING_WEIGHT = PRE_SWING_POINTS / (PRE_SWING_POINTS + POST_SWING_POINTS)


def measure_swings(cuts: Cuts, window: FrameWindow, blades: Tensor, max_frames: int, max_swing_s: float) -> Cuts:
    """Return the cuts with each good cut's pre-swing and post-swing brought up to date.

    Each is the largest angle between the blade at contact and the blade within `max_swing_s` before or after it.
    `max_frames` is the most frames that fit in that time, and `blades` is (plans, frames, 2, 3).
    """
    contact = cuts.frame - window.first_frame
    offsets = torch.arange(-max_frames, max_frames + 1, device=blades.device)
    frames = (contact[..., None] + offsets).clamp(0, len(window.times_s) - 1)  # (plans, blocks, offsets)
    plans = torch.arange(len(blades), device=blades.device)[:, None, None]
    directions = blades[plans, frames, cuts.hand[..., None]]
    times_s = window.times_s[frames]
    is_in_swing = (times_s - times_s[..., max_frames, None]).abs() <= max_swing_s
    is_counted = is_in_swing & (cuts.is_good & (contact >= 0))[..., None]
    cosines = torch.where(is_counted, (directions * directions[..., max_frames, None, :]).sum(-1), 1)
    return cuts._replace(
        pre_swing=torch.maximum(cuts.pre_swing, _swing_rating(cosines[..., :max_frames], PRE_SWING_DEG)),
        post_swing=torch.maximum(cuts.post_swing, _swing_rating(cosines[..., max_frames + 1 :], POST_SWING_DEG)),
    )


def _swing_rating(cosines: Tensor, full_deg: float) -> Tensor:
    """Return the largest angle along the last axis as a fraction of `full_deg`, at most 1."""
    return (cosines.amin(-1).clamp(-1, 1).acos().rad2deg() / full_deg).clamp(max=1)


def note_scores(blocks: Blocks, cuts: Cuts) -> Tensor:
    """Return a (plans, blocks) tensor of scores from 0 to 1, the weighted mean of the pre-swing and the post-swing.

    Anything but a good cut scores 0. The paper has no chains; here a chain link scores 1 for any good cut.
    """
    return cuts.is_good * torch.where(blocks.is_link, 1, torch.lerp(cuts.post_swing, cuts.pre_swing, _PRE_SWING_WEIGHT))


def score_and_bomb_terms(blocks: Blocks, cuts: Cuts, window: FrameWindow, max_swing_s: float) -> tuple[Tensor, Tensor]:
    """Return for each plan the mean score of the notes within reach, and the fraction of the bombs that it hits.

    Points that can still be won after the plan's end count as won. Otherwise plans that cut early would score best.
    """
    now_s = window.times_s[-1]
    is_untouched = cuts.frame == UNTOUCHED
    is_swinging = window.times_s[(cuts.frame - window.first_frame).clamp(min=0)] > now_s - max_swing_s
    scores = note_scores(blocks, cuts._replace(post_swing=torch.where(is_swinging, 1, cuts.post_swing)))
    is_upcoming = is_untouched & (blocks.time_s > now_s)
    losses = (1 - scores) * ~(blocks.is_bomb | is_upcoming)
    mean_score = 1 - losses.sum(-1) / (~blocks.is_bomb).sum().clamp(min=1)
    bombs_hit = (blocks.is_bomb & ~is_untouched).sum(-1) / blocks.is_bomb.sum().clamp(min=1)
    return mean_score, bombs_hit
