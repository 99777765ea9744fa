"""The `pgm-synthesis` trainer, which trains the neural renderer on images with known cameras and poses.

The renderer has a radiance field for each kind of object, a style encoder that computes a latent code of a scene's
appearance from an image, and an enhancer, a U-Net that refines the rendered image. A clip is a set of frames with one
appearance, and a row is a frame's position in the dataset's index.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch
from attrs import field, frozen
from numpy.typing import NDArray
from torch import Tensor

from ghostplay import ConfigError, Floats, Trainer, TrainingReport, within
from ghostplay.learning import device_named
from ghostplay_pgm.synthesis.dataset import FrameIndex, RgbImage, load_frames
from ghostplay_pgm.synthesis.evaluation import Clips, measure_psnr, split_clips
from ghostplay_pgm.synthesis.fields import RendererConfig
from ghostplay_pgm.synthesis.renderer import Renderer
from ghostplay_pgm.synthesis.video import TrainedRenderer
from ghostplay_pgm.training.optimisation import OptimiserConfig

_OBJECT_PATCH_FRACTION = 0.75  # the fraction of the patches that are centred on an object
_MAX_FRAMES_PER_STYLE = 32  # for averaging a style's codes
_MAX_VALIDATION_FRAMES = 24  # in every report but the last, which uses all
_LOSS_SCALE = 100  # keeps the grid cells' tiny gradients above Adam's epsilon


@frozen(kw_only=True)
class SynthesisTrainer(OptimiserConfig, Trainer):
    """Trains the radiance fields, the style encoder and the enhancer together, on random image patches.

    Attributes:
        frames: A folder from `ghostplay frames`, or one in the same format.
        shape: The renderer's hyperparameters.
        steps: The number of gradient steps.
        patch_px: The side of a training patch.
        held_out_share: The fraction of the clips, from the end, that is held out for validation.
        device: The PyTorch device, or `auto`.
    """

    frames: Path
    shape: RendererConfig = field(factory=RendererConfig)
    steps: int = within(300_000, 1, 1e12)
    patch_px: int = within(180, 8, 4096)
    held_out_share: float = within(0.15, 0, 0.9)
    device: str = "auto"

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train the renderer, save it in `folder`, and yield progress reports.

        Each save includes a mean latent code for each named style in the dataset, such as "neon", so that rendering
        needs no example image. Each report has the loss and, if any clips are held out, their PSNR.

        Raises:
            ConfigError: Every clip would be held out.
        """
        index, images = load_frames(self.frames)
        train_clips, held_out_clips = split_clips(index, self.held_out_share)
        if not train_clips:
            raise ConfigError(f"{self.frames}: has too few clips to hold any out; lower held_out_share")
        torch.manual_seed(self.seed)
        renderer = Renderer(self.shape, index.kinds).to(device_named(self.device))
        train_rows = [row for clip in train_clips for row in clip]
        height, width, _ = images[0].shape
        for step, loss in self.optimise(folder, renderer, partial(self._loss, renderer, index, images, train_clips)):
            styles = _mean_style_codes(renderer, index, images, train_rows)
            TrainedRenderer(renderer=renderer, styles=styles, size=(width, height)).save(folder)
            max_frames = None if step == self.steps else _MAX_VALIDATION_FRAMES
            metrics = measure_psnr(renderer, index, images, held_out_clips, train_rows, max_frames)
            yield TrainingReport(step=step, steps=self.steps, figures={"loss": loss, **metrics})

    def _loss(
        self, renderer: Renderer, index: FrameIndex, images: Sequence[RgbImage], clips: Clips, rng: np.random.Generator
    ) -> Tensor:
        """Return the scaled mean squared error on random patches, both before and after the enhancer.

        The style code is computed from an independently drawn frame of the same clip. If it came from the target image,
        the renderer could learn to read the objects' positions from the code.
        """
        pairs = [rng.choice(clips[clip], 2) for clip in rng.integers(len(clips), size=self.batch)]
        rows, style_rows = np.array(pairs).T
        frames = [index.frames[row] for row in rows]
        image_height, image_width, _ = images[0].shape
        image_size = np.array([image_width, image_height])
        width, height = np.minimum(self.patch_px, image_size).tolist()
        corners = []
        patches = []
        for frame, row in zip(frames, rows, strict=True):
            left, top = _sample_patch_corner(frame.bounding_boxes_px(index.kinds), image_size, (width, height), rng)
            corners.append((left, top))
            patches.append(images[row][top : top + height, left : left + width])
        styles = renderer.encode_styles([index.frames[row] for row in style_rows], [images[row] for row in style_rows])
        rendered = torch.stack(renderer(frames, corners, (width, height), styles))
        return _LOSS_SCALE * (rendered - renderer.images_to_tensor(patches)).square().mean()


def _sample_patch_corner(
    boxes_px: Floats, image_size: NDArray[np.int64], patch_size: tuple[int, int], rng: np.random.Generator
) -> tuple[int, int]:
    """Return the (left, top) of a random patch, which is usually centred within one of the objects' bounding boxes."""
    centre = rng.uniform(0, image_size)
    boxes_px = boxes_px.clip(0, image_size)
    visible_boxes = boxes_px[(boxes_px[:, 0] < boxes_px[:, 1]).all(1)]
    if len(visible_boxes) and rng.random() < _OBJECT_PATCH_FRACTION:
        centre = rng.uniform(*rng.choice(visible_boxes))
    left, top = (centre - np.divide(patch_size, 2)).clip(0, image_size - patch_size).astype(int).tolist()
    return left, top


@torch.no_grad()
def _mean_style_codes(
    renderer: Renderer, index: FrameIndex, images: Sequence[RgbImage], rows: Sequence[int]
) -> dict[str, Tensor]:
    """Return the style encoder's mean output for each named style, over a subsample of these frames."""
    styles = {}
    for name, style_rows in index.group_by("style", rows).items():
        subsample = style_rows[:: len(style_rows) // _MAX_FRAMES_PER_STYLE + 1]
        codes = renderer.encode_styles([index.frames[row] for row in subsample], [images[row] for row in subsample])
        styles[name] = codes.mean(0)
    return styles
