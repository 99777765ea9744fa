"""Measures the neural renderer's peak signal-to-noise ratio (PSNR) on held-out images.

A clip is a set of frames from one performance of a level, and a row is a frame's index in the dataset. The renderer
takes a style, which is a latent code of the scene's appearance. Its last stage, the enhancer, is a U-Net that refines
the volume-rendered image.
"""

from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from ghostplay import ConfigError
from ghostplay_pgm.simulation import AnyPath
from ghostplay_pgm.synthesis.dataset import FrameIndex, RgbImage, load_frames
from ghostplay_pgm.synthesis.renderer import Renderer
from ghostplay_pgm.synthesis.video import TrainedRenderer

_THUMBNAIL_PX = 64  # images are compared at this size to find the nearest neighbour
_METRIC_NAMES = ("held-out PSNR", "without the enhancer", "nearest training frame")

Clips = list[list[int]]  # the indices of each clip's frames


def psnr(frames: AnyPath, renderer: AnyPath, *, held_out_share: float = 0.15) -> dict[str, float]:
    """Measure a trained renderer on held-out frames.

    Args:
        frames: A dataset folder from `ghostplay frames`, or one in the same format.
        renderer: A folder from the `pgm-synthesis` trainer.
        held_out_share: The fraction of the clips that is held out. Give the value that was used in training.

    Returns:
        The mean PSNR in dB of the renderer, of the renderer without its enhancer, and of the nearest training frame.

    Raises:
        GhostplayError: A file cannot be read, no frame is held out, or the renderer was not trained on some object.
    """
    index, images = load_frames(Path(frames))
    trained = TrainedRenderer.load(Path(renderer))
    train_clips, test_clips = split_clips(index, held_out_share)
    if not (train_clips and test_clips):
        raise ConfigError(f"{frames}: has too few clips to split with a held_out_share of {held_out_share:g}")
    unknown_kinds = trained.find_unknown_kinds(index.frames)
    if unknown_kinds:
        names = ", ".join(sorted({name for name, _ in unknown_kinds}))
        raise ConfigError(f"{renderer}: was not trained on {names}, which {frames} shows")
    return measure_psnr(trained.renderer, index, images, test_clips, [row for clip in train_clips for row in clip])


def split_clips(index: FrameIndex, held_out_fraction: float) -> tuple[Clips, Clips]:
    """Return the training clips and the held-out clips, which are the last ones."""
    clips = list(index.group_by("clip").values())
    train_count = max(len(clips) - round(held_out_fraction * len(clips)), 0)
    return clips[:train_count], clips[train_count:]


@torch.no_grad()
def measure_psnr(
    renderer: Renderer,
    index: FrameIndex,
    images: Sequence[RgbImage],
    test_clips: Clips,
    train_rows: Sequence[int],
    max_frames: int | None = None,
) -> dict[str, float]:
    """Return the mean PSNRs in dB over the test clips, or over at most `max_frames` of their frames.

    There are three PSNRs: of the renderer, of the renderer without its enhancer, and of a baseline: the frame among
    `train_rows` most like the true image. The result is empty if there are no test frames.

    A frame's style is encoded from the previous frame of its clip (the last, for the first frame), so that the renderer
    does not see the image that it must reproduce.
    """
    pairs = [(row, clip[position - 1]) for clip in test_clips for position, row in enumerate(clip)]
    if not pairs:
        return {}
    height, width, _ = images[0].shape
    stride = len(pairs) // max_frames + 1 if max_frames else 1
    thumbnails = torch.cat([_make_thumbnails(renderer.images_to_tensor([images[row]])) for row in train_rows])
    scores = []
    for row, style_row in pairs[::stride]:
        styles = renderer.encode_styles([index.frames[style_row]], [images[style_row]])
        target = renderer.images_to_tensor([images[row]])
        raw, enhanced = renderer([index.frames[row]], [(0, 0)], (width, height), styles)
        nearest_row = train_rows[int(torch.cdist(_make_thumbnails(target), thumbnails).argmin())]
        predictions = torch.cat([enhanced, raw, renderer.images_to_tensor([images[nearest_row]])])
        mean_squared_errors = (predictions.clamp(0, 1) - target).square().mean((1, 2, 3))
        scores.append(-10 * mean_squared_errors.clamp(min=1e-10).log10())
    return dict(zip(_METRIC_NAMES, torch.stack(scores).mean(0).tolist(), strict=True))


def _make_thumbnails(images: Tensor) -> Tensor:
    """Downsample images, and flatten each into a vector."""
    return functional.adaptive_avg_pool2d(images, _THUMBNAIL_PX).flatten(1)
