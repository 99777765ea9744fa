"""A trained renderer with its named styles: its file, and the videos that it makes."""

import io
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path

import cattrs
import numpy as np
import torch
from attrs import asdict, evolve, frozen
from PIL import Image
from torch import Tensor

from ghostplay import ConfigError
from ghostplay_pgm.storage import reading, save_module
from ghostplay_pgm.synthesis.dataset import Bone, Picture, Shot
from ghostplay_pgm.synthesis.fields import RendererConfig
from ghostplay_pgm.synthesis.renderer import Renderer

SYNTHESIS_NAME = "synthesis.safetensors"
VIDEO_HZ = 25

_KIND = "a synthesis model"
_FORMATS = {".webp": {"quality": 90}, ".gif": {}, ".png": {}}

log = logging.getLogger("ghostplay")


@frozen(eq=False, kw_only=True)
class Painter:
    renderer: Renderer
    styles: Mapping[str, Tensor]  # the mean of the encoder's codes over the frames of each
    size: tuple[int, int]  # of the frames that it learned from

    def save(self, folder: Path) -> None:
        kinds = [(name, [asdict(bone) for bone in bones]) for name, bones in self.renderer.kinds.items()]
        styles = [(name, codes.double().round(decimals=4).tolist()) for name, codes in self.styles.items()]
        facts = {"shape": asdict(self.renderer.shape), "kinds": kinds, "styles": styles, "size": self.size}
        save_module(folder / SYNTHESIS_NAME, self.renderer, _KIND, **facts)

    @staticmethod
    def load(folder: Path) -> "Painter":
        with reading(folder / SYNTHESIS_NAME, _KIND) as (tensors, facts):
            kinds = cattrs.structure(dict(facts["kinds"]), dict[str, tuple[Bone, ...]])
            renderer = Renderer(shape := cattrs.structure(facts["shape"], RendererConfig), kinds)
            renderer.load_state_dict(tensors)
            styles = {
                str(name): torch.tensor(one).float().view(2 + len(kinds), shape.style) for name, one in facts["styles"]
            }
            if not styles or min(size := cattrs.structure(facts["size"], tuple[int, int])) < 1:
                raise ValueError("it has no style or no size")
            return Painter(renderer=renderer, styles=styles, size=size)

    def strangers_in(self, shots: Sequence[Shot]) -> set[tuple[str, int]]:
        """The kinds of object that it never learned, each with its number of bones."""
        known = {(name, len(bones)) for name, bones in self.renderer.kinds.items()}
        return {(one.kind, len(one.bones)) for shot in shots for one in shot.objects} - known

    def paint(self, shots: Sequence[Shot], style: str | None) -> list[Picture]:
        """By default in the first style."""
        if (codes := self.styles.get(style or next(iter(self.styles)))) is None:
            raise ConfigError(f"unknown style {style!r}; choose from: {', '.join(self.styles)}")
        if strangers := self.strangers_in(shots):
            log.warning("the renderer never learned %s, so that is not drawn", ", ".join(sorted(dict(strangers))))
        shots = [
            evolve(shot, objects=tuple(one for one in shot.objects if (one.kind, len(one.bones)) not in strangers))
            for shot in shots
        ]
        with torch.inference_mode():
            return [picture_of(self.renderer([shot], [(0, 0)], self.size, codes[None])[1][0]) for shot in shots]


def picture_of(colours: Tensor) -> Picture:
    return np.asarray((colours.clamp(0, 1) * 255).round().byte().permute(1, 2, 0).cpu().numpy())


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise ConfigError(f"{path}: a video's name must end in {', '.join(_FORMATS)}")


def encode_video(pictures: Sequence[Picture], suffix: str) -> bytes:
    """Encode pictures as an animation, in the format of a file name's suffix."""
    first, *rest = map(Image.fromarray, pictures)
    options = {"save_all": True, "append_images": rest, "duration": 1000 // VIDEO_HZ, "loop": 0}
    first.save(buffer := io.BytesIO(), suffix[1:], **options, **_FORMATS[suffix.lower()])
    return buffer.getvalue()
