"""How near a renderer's pictures are to frames that it has not had."""

from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from ghostplay import ConfigError
from ghostplay_pgm.captioning import AnyPath
from ghostplay_pgm.synthesis.dataset import Footage, Picture, load_frames
from ghostplay_pgm.synthesis.renderer import Renderer
from ghostplay_pgm.synthesis.video import Painter

_NEAREST_SIZE = 64

Clips = list[list[int]]  # the rows of each clip's frames


def psnr(frames: AnyPath, renderer: AnyPath, *, held_out_share: float = 0.15) -> dict[str, float]:
    """Measure a synthesis model on held-out frames. Return the mean PSNRs in dB, by name.

    They are the model's, the model's without its enhancer, and that of the nearest training frame.

    Args:
        frames: A folder from `film`, or one like it.
        renderer: A folder from the trainer `pgm-synthesis`.
        held_out_share: The training's own, so that the same clips are meant.

    Raises:
        GhostplayError: A file cannot be read, the frames show what the model never learned, or none is held out.
    """
    (footage, pictures), painter = load_frames(Path(frames)), Painter.load(Path(renderer))
    kept, held_out = split(footage, held_out_share)
    if not (kept and held_out):
        raise ConfigError(f"{frames}: has too few clips to part them with a held_out_share of {held_out_share:g}")
    if strangers := painter.strangers_in(footage.frames):
        raise ConfigError(f"{renderer}: never learned {', '.join(sorted(dict(strangers)))}, which {frames} shows")
    return psnrs(painter.renderer, footage, pictures, held_out, [row for clip in kept for row in clip])


def split(footage: Footage, held_out_share: float) -> tuple[Clips, Clips]:
    """The clips to train on, and the last ones, which are held out."""
    clips = [*footage.rows_by("clip").values()]
    kept = max(len(clips) - round(held_out_share * len(clips)), 0)
    return clips[:kept], clips[kept:]


@torch.no_grad()
def psnrs(
    renderer: Renderer,
    footage: Footage,
    pictures: Sequence[Picture],
    clips: Clips,
    trained_on: Sequence[int],
    most: int | None = None,
) -> dict[str, float]:
    """Mean PSNRs of these clips' frames, in dB. The nearest training frame is picked by looking at the answer."""
    pairs = [(row, clip[number - 1]) for clip in clips for number, row in enumerate(clip)]
    if not pairs:
        return {}
    size, scores = (pictures[0].shape[1], pictures[0].shape[0]), []
    thumbnails = torch.cat([_thumbnail(renderer.colours([pictures[row]])) for row in trained_on])
    for row, other in pairs[:: len(pairs) // most + 1 if most else 1]:
        codes, wanted = renderer.codes([footage.frames[other]], [pictures[other]]), renderer.colours([pictures[row]])
        plain, enhanced = renderer([footage.frames[row]], [(0, 0)], size, codes)
        nearest = pictures[trained_on[int(torch.cdist(_thumbnail(wanted), thumbnails).argmin())]]
        errors = (torch.cat([enhanced, plain, renderer.colours([nearest])]).clamp(0, 1) - wanted).square()
        scores.append(-10 * errors.mean((1, 2, 3)).clamp(min=1e-10).log10())
    names = "held-out PSNR", "without the enhancer", "nearest training frame"
    return dict(zip(names, torch.stack(scores).mean(0).tolist(), strict=True))


def _thumbnail(colours: Tensor) -> Tensor:
    return functional.adaptive_avg_pool2d(colours, _NEAREST_SIZE).flatten(1)
