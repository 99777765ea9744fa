"""Appendix E: the swing-angle score, and the terms of equation 11."""

import torch
from torch import Tensor

from ghostplay_beatsaber.course.tables import AFTER_DEG, AFTER_POINTS, BEFORE_DEG, BEFORE_POINTS
from ghostplay_beatsaber.torchsaber.tensors import UNTOUCHED, Blocks, Cuts, Track

SWING_S = 24.1 / 60  # the paper's 24 frames, at any frame rate, with room for rounding
_BEFORE_SHARE = BEFORE_POINTS / (BEFORE_POINTS + AFTER_POINTS)


def swung(cuts: Cuts, track: Track, blades: Tensor, most_frames: int, swing_s: float) -> Cuts:
    """Widen each swing to the farthest that the blade gets from the cut, within `swing_s` before and after."""
    at, last = cuts.frame - track.first_frame, len(track.times_s) - 1
    offsets = torch.arange(-most_frames, most_frames + 1, device=blades.device)
    frames = (at[..., None] + offsets).clamp(0, last)  # (plans, blocks, window)
    around = blades[torch.arange(len(blades), device=blades.device)[:, None, None], frames, cuts.hand[..., None]]
    times_s = track.times_s[frames]
    counts = ((times_s - times_s[..., most_frames, None]).abs() <= swing_s) & (cuts.good & (at >= 0))[..., None]
    cosines = torch.where(counts, (around * around[..., most_frames, None, :]).sum(-1), 1)

    def share(cosines: Tensor, full_deg: float) -> Tensor:
        return (cosines.amin(-1).clamp(-1, 1).acos().rad2deg() / full_deg).clamp(max=1)

    return cuts._replace(
        before=torch.maximum(cuts.before, share(cosines[..., :most_frames], BEFORE_DEG)),
        after=torch.maximum(cuts.after, share(cosines[..., most_frames + 1 :], AFTER_DEG)),
    )


def note_scores(blocks: Blocks, cuts: Cuts) -> Tensor:
    """(plans, blocks), from 0 to 1. The paper has no chains; here a link only needs its touch."""
    return cuts.good * torch.where(blocks.is_link, 1, torch.lerp(cuts.after, cuts.before, _BEFORE_SHARE))


def score_and_bombs(blocks: Blocks, cuts: Cuts, track: Track, swing_s: float) -> tuple[Tensor, Tensor]:
    """For each plan, the mean score of the notes in reach and the share of the bombs that it touches.

    What may still be won after the plan's end counts as won, or a selector would favour cutting early.
    """
    now_s, is_open = track.times_s[-1], cuts.frame == UNTOUCHED
    is_swinging = track.times_s[(cuts.frame - track.first_frame).clamp(min=0)] > now_s - swing_s
    scores = note_scores(blocks, cuts._replace(after=torch.where(is_swinging, 1, cuts.after)))
    losses = (1 - scores) * ~(blocks.is_bomb | (is_open & (blocks.time_s > now_s)))
    bombed = (blocks.is_bomb & ~is_open).sum(-1) / blocks.is_bomb.sum().clamp(min=1)
    return 1 - losses.sum(-1) / (~blocks.is_bomb).sum().clamp(min=1), bombed
