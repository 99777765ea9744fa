"""Saves and loads a trained neural renderer, and encodes its images as an animation.

A `Frame` describes one image: its camera and its objects. Each object has a kind (its type, such as a red note), and
the renderer can draw only the kinds that it was trained on.
"""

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
from ghostplay_pgm.storage import open_weights, save_module
from ghostplay_pgm.synthesis.dataset import Bone, Frame, RgbImage
from ghostplay_pgm.synthesis.fields import RendererConfig
from ghostplay_pgm.synthesis.renderer import BACKGROUND_COUNT, Renderer

VIDEO_HZ = 25

_WEIGHTS_FILE = "synthesis.safetensors"
_FILE_KIND = "a synthesis model"
_PILLOW_OPTIONS = {".webp": {"quality": 90}, ".gif": {}, ".png": {}}

log = logging.getLogger("ghostplay")


@frozen(eq=False, kw_only=True)
class TrainedRenderer:
    """A renderer, with the visual styles and the image size that it was trained on.

    Attributes:
        renderer: The network.
        styles: For each style's name, the mean latent codes of its training images.
        size: The training images' width and height.
    """

    renderer: Renderer
    styles: Mapping[str, Tensor]
    size: tuple[int, int]

    def save(self, folder: Path) -> None:
        """Write synthesis.safetensors into a folder."""
        # These are lists of pairs, and not objects, because their order matters.
        kinds = [(name, [asdict(bone) for bone in bones]) for name, bones in self.renderer.skeletons.items()]
        styles = [(name, codes.double().round(decimals=4).tolist()) for name, codes in self.styles.items()]
        metadata = {"shape": asdict(self.renderer.config), "kinds": kinds, "styles": styles, "size": self.size}
        save_module(folder / _WEIGHTS_FILE, self.renderer, _FILE_KIND, **metadata)

    @staticmethod
    def load(folder: Path) -> "TrainedRenderer":
        """Read the file that `save` wrote, or raise FileError."""
        with open_weights(folder / _WEIGHTS_FILE, _FILE_KIND) as (state_dict, metadata):
            skeletons = cattrs.structure(dict(metadata["kinds"]), dict[str, tuple[Bone, ...]])
            config = cattrs.structure(metadata["shape"], RendererConfig)
            renderer = Renderer(config, skeletons)
            renderer.load_state_dict(state_dict)
            codes_shape = (BACKGROUND_COUNT + len(skeletons), config.style)
            styles = {str(name): torch.tensor(codes).float().view(codes_shape) for name, codes in metadata["styles"]}
            size = cattrs.structure(metadata["size"], tuple[int, int])
            if not styles or min(size) < 1:
                raise ValueError("it has no style or no size")
            return TrainedRenderer(renderer=renderer, styles=styles, size=size)

    def find_unknown_kinds(self, frames: Sequence[Frame]) -> set[tuple[str, int]]:
        """Return (kind, number of bones) for each kind of object in the frames that the renderer was not trained on."""
        known = {(kind, len(bones)) for kind, bones in self.renderer.skeletons.items()}
        return {(obj.kind, len(obj.bones)) for frame in frames for obj in frame.objects} - known

    def render(self, frames: Sequence[Frame], style: str | None) -> list[RgbImage]:
        """Render frames in a named style, by default the first. Unknown objects are left out, with a warning.

        Raises:
            ConfigError: The renderer has no style of that name.
        """
        codes = self.styles.get(style or next(iter(self.styles)))
        if codes is None:
            raise ConfigError(f"unknown style {style!r}; choose from: {', '.join(self.styles)}")
        unknown_kinds = self.find_unknown_kinds(frames)
        if unknown_kinds:
            names = ", ".join(sorted({name for name, _ in unknown_kinds}))
            log.warning("the video leaves out objects that the renderer was not trained on: %s", names)
        images = []
        with torch.inference_mode():
            for frame in frames:
                objects = tuple(obj for obj in frame.objects if (obj.kind, len(obj.bones)) not in unknown_kinds)
                _, enhanced = self.renderer([evolve(frame, objects=objects)], [(0, 0)], self.size, codes[None])
                images.append(_tensor_to_image(enhanced[0]))
        return images


def check_suffix(path: Path) -> None:
    """Raise ConfigError unless a path has the suffix of a supported animation format."""
    if path.suffix.lower() not in _PILLOW_OPTIONS:
        raise ConfigError(f"{path}: a video's name must end in {', '.join(_PILLOW_OPTIONS)}")


def encode_video(images: Sequence[RgbImage], suffix: str) -> bytes:
    """Encode images as a looping animation, in the format of a file suffix such as ".gif"."""
    first, *rest = map(Image.fromarray, images)
    options = {"save_all": True, "append_images": rest, "duration": 1000 // VIDEO_HZ, "loop": 0}
    buffer = io.BytesIO()
    first.save(buffer, suffix[1:], **options, **_PILLOW_OPTIONS[suffix.lower()])
    return buffer.getvalue()


def _tensor_to_image(colours: Tensor) -> RgbImage:
    """Convert (3, rows, columns), from 0 to 1, to an 8-bit image."""
    return np.asarray((colours.clamp(0, 1) * 255).round().byte().permute(1, 2, 0).cpu().numpy())
