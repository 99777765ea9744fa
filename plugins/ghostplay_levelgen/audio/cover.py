"""A cover: the song's spectrum as a disc, with time running round it."""

import io

import numpy as np
from PIL import Image

from ghostplay import Floats

_SIZE = 512
_PALETTE = np.array([(14, 12, 32), (70, 30, 130), (220, 70, 120), (255, 215, 130)])


def cover_of(bands_db: Floats) -> bytes:
    """A PNG."""
    slices = np.column_stack([piece.mean(axis=1) for piece in np.array_split(bands_db, 180, axis=1)])
    y, x = np.mgrid[-1 : 1 : _SIZE * 1j, -1 : 1 : _SIZE * 1j]
    outward, around = (np.hypot(x, y) - 0.15) / 0.8, np.arctan2(x, -y) / (2 * np.pi) % 1
    heat = slices[(outward.clip(0, 0.999) * len(slices)).astype(int), (around * 179.99).astype(int)]
    heat = np.where((outward >= 0) & (outward < 1), (heat - slices.min()) / max(np.ptp(slices), 1e-6), 0)
    pixels = np.stack([np.interp(heat, np.linspace(0, 1, len(_PALETTE)), channel) for channel in _PALETTE.T], axis=-1)
    Image.fromarray(pixels.astype(np.uint8)).save(image := io.BytesIO(), "PNG")
    return image.getvalue()
