"""The trainer `pgm-synthesis`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import field, frozen
from torch import Tensor

from ghostplay import ConfigError, Trainer, TrainingReport, within
from ghostplay.learning import device_named
from ghostplay_pgm.synthesis.dataset import Footage, Picture, load_frames
from ghostplay_pgm.synthesis.evaluation import psnrs, split
from ghostplay_pgm.synthesis.fields import RendererConfig
from ghostplay_pgm.synthesis.renderer import Renderer
from ghostplay_pgm.synthesis.video import Painter
from ghostplay_pgm.training.descent import Descent

_ON_OBJECTS = 0.75  # the share of the patches that are put on an object
_FOR_A_STYLE, _TESTED = 32, 24  # frames


@frozen(kw_only=True)
class SynthesisTrainer(Descent, Trainer):
    """Trains the fields, the style encoder and the enhancer together, on patches of calibrated frames."""

    frames: Path  # a folder from `ghostplay frames`, or one like it
    shape: RendererConfig = field(factory=RendererConfig)
    steps: int = within(300_000, 1, 1e12)
    patch_px: int = within(180, 8, 4096)
    held_out_share: float = within(0.15, 0, 0.9)  # the last of the clips
    device: str = "auto"

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        footage, pictures = load_frames(self.frames)
        kept, held_out = split(footage, self.held_out_share)
        if not kept:
            raise ConfigError(f"{self.frames}: has too few clips to hold any out; lower held_out_share")
        torch.manual_seed(self.seed)
        renderer = Renderer(self.shape, footage.kinds).to(device_named(self.device))
        own = [row for clip in kept for row in clip]
        for step, loss in self.run(folder, renderer, lambda rng: self._loss(renderer, footage, pictures, kept, rng)):
            with torch.no_grad():
                _painter(renderer, footage, pictures, own).save(folder)
            figures = psnrs(renderer, footage, pictures, held_out, own, None if step == self.steps else _TESTED)
            yield TrainingReport(step=step, steps=self.steps, figures={"loss": loss, **figures})

    def _loss(
        self,
        renderer: Renderer,
        footage: Footage,
        pictures: Sequence[Picture],
        clips: Sequence[list[int]],
        rng: np.random.Generator,
    ) -> Tensor:
        """The codes come from another frame of the clip, so that they cannot tell where anything is."""
        rows, others = np.array([rng.choice(clips[clip], 2) for clip in rng.integers(len(clips), size=self.batch)]).T
        shots, whole = [footage.frames[row] for row in rows], np.array(pictures[0].shape[1::-1])
        width, height = size = np.minimum(self.patch_px, whole).tolist()
        corners, wanted = [], []
        for shot, row in zip(shots, rows, strict=True):
            middle, boxes = rng.uniform(0, whole), shot.frames_px(footage.kinds).clip(0, whole)
            if len(boxes := boxes[(boxes[:, 0] < boxes[:, 1]).all(1)]) and rng.random() < _ON_OBJECTS:
                middle = rng.uniform(*rng.choice(boxes))
            corners.append((middle - np.divide(size, 2)).clip(0, whole - size).astype(int).tolist())
            wanted.append(pictures[row][corners[-1][1] :, corners[-1][0] :][:height, :width])
        codes = renderer.codes([footage.frames[row] for row in others], [pictures[row] for row in others])
        found = torch.stack(renderer(shots, corners, (width, height), codes))
        return (
            100 * (found - renderer.colours(wanted)).square().mean()
        )  # or Adam's epsilon would drown the cells' share


def _painter(renderer: Renderer, footage: Footage, pictures: Sequence[Picture], rows: Sequence[int]) -> Painter:
    styles = {}
    for name, own in footage.rows_by("style", rows).items():
        some = own[:: len(own) // _FOR_A_STYLE + 1]
        styles[name] = renderer.codes([footage.frames[row] for row in some], [pictures[row] for row in some]).mean(0)
    return Painter(renderer=renderer, styles=styles, size=(pictures[0].shape[1], pictures[0].shape[0]))
