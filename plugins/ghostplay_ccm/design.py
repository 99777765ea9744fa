"""The settings that fix a network's shape. They are saved with its weights. The defaults are the paper's."""

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from ghostplay import within


@frozen(kw_only=True)
class Size:
    """Of one Transformer."""

    width: int = within(256, 8, 4096)
    layers: int = within(4, 1, 64)
    heads: int = within(4, 1, 64)

    def __attrs_post_init__(self) -> None:
        if self.width % (2 * self.heads):
            raise ValueError("'width' must be a multiple of twice the heads")


@frozen(kw_only=True)
class Design:
    keyframes: int = within(16, 2, 256)  # T, after the present pose
    stride: int = within(4, 1, 30)  # frames from one to the next
    played: int = within(16, 1, 256)  # how many of them are played before planning again
    history: int = within(2, 1, 32)  # h: keyframes before the present pose
    objects: int = within(20, 1, 20)  # n, of each stream
    look_ahead_s: float = within(2.0, 0.1, 10)  # s
    keyframes_per_token: int = within(1, 1, 256)
    pool_exemplars: bool = False  # one token for their mean, and not one for each
    shows_outcomes: bool = False  # an exemplar also tells how many of the points its player earned
    channels: int = within(128, 1, 4096)  # C
    categories: int = within(8, 2, 1024)  # D
    autoencoder: Size = field(factory=Size)
    style: Size = field(factory=Size)
    game: Size = field(factory=Size)

    def __attrs_post_init__(self) -> None:
        if not self.history <= self.played <= self.keyframes:
            raise ValueError("'played' must be from history to keyframes")

    @property
    def offsets(self) -> NDArray[np.int_]:
        """The frames of a segment's keyframes, counted from the present one."""
        return self.stride * np.arange(-self.history, self.keyframes + 1)
