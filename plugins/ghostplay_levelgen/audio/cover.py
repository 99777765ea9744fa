"""Drawing a cover image: the song's spectrogram as a disc, with time running clockwise and frequency outwards."""

import io

import numpy as np
from PIL import Image

from ghostplay import Floats

_SIZE_PX = 512
_TIME_SLICES = 180
_INNER_RADIUS = 0.15  # as a fraction of half the image
_RING_WIDTH = 0.8
_PALETTE = np.array([(14, 12, 32), (70, 30, 130), (220, 70, 120), (255, 215, 130)])  # from quiet to loud


def draw_cover(bands_db: Floats) -> bytes:
    """Draw a spectrogram of shape (bands, frames), and return it as a PNG."""
    slices_db = np.column_stack([part.mean(axis=1) for part in np.array_split(bands_db, _TIME_SLICES, axis=1)])
    y, x = np.mgrid[-1 : 1 : _SIZE_PX * 1j, -1 : 1 : _SIZE_PX * 1j]
    radial = (np.hypot(x, y) - _INNER_RADIUS) / _RING_WIDTH
    turns = np.arctan2(x, -y) / (2 * np.pi) % 1
    bands = (radial.clip(0, 0.999) * len(slices_db)).astype(int)
    columns = (turns * (_TIME_SLICES - 0.01)).astype(int)
    intensity = (slices_db[bands, columns] - slices_db.min()) / max(np.ptp(slices_db), 1e-6)
    intensity = np.where((radial >= 0) & (radial < 1), intensity, 0)
    stops = np.linspace(0, 1, len(_PALETTE))
    pixels = np.stack([np.interp(intensity, stops, channel) for channel in _PALETTE.T], axis=-1)
    png = io.BytesIO()
    Image.fromarray(pixels.astype(np.uint8)).save(png, "PNG")
    return png.getvalue()
