"""The gesture network, and its file.

It is two causal convolutions of size 4, the first dilated by 4, and a linear layer. Only the output for a window's
last sample is worked out, so each convolution is one product of matrices.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ghostplay._gestures.features import FEATURES
from ghostplay._types.action import DIRECTIONS
from ghostplay._util.arrays import Floats
from ghostplay._util.weights import load_network

NONE, PROGRESS = len(DIRECTIONS), len(DIRECTIONS) + 1  # the outputs after those of the directions
KIND = "a gesture recogniser"
SHIPPED = Path(__file__).with_name("shipped.safetensors")

_SIZE = 4  # of each filter, and the first one's dilation


def shapes_of(channels: int) -> dict[str, tuple[int, ...]]:
    """Each array's shape, by its name."""
    sizes = (_SIZE * FEATURES, channels), (_SIZE * channels, channels), (channels, PROGRESS + 1)
    return {f"weights_{n}": size for n, size in enumerate(sizes)} | {f"biases_{n}": s[1:] for n, s in enumerate(sizes)}


def load(path: Path | None) -> Mapping[str, Floats]:
    """The arrays in a file, or the shipped ones."""
    return load_network(path or SHIPPED, KIND, lambda arrays: shapes_of(len(arrays["biases_0"])))


def outputs_of(features: Any, arrays: Mapping[str, Any]) -> Any:
    """(windows, PROGRESS + 1): the classes' logits, then the progress. It takes NumPy's arrays or PyTorch's tensors."""
    taps = features.reshape(-1, _SIZE, _SIZE, FEATURES).swapaxes(1, 2).reshape(-1, _SIZE * FEATURES)
    first = (taps @ arrays["weights_0"] + arrays["biases_0"]).clip(min=0).reshape(len(features), -1)
    second = (first @ arrays["weights_1"] + arrays["biases_1"]).clip(min=0)
    return second @ arrays["weights_2"] + arrays["biases_2"]


def chances_of(outputs: Floats) -> Floats:
    """(windows, NONE + 1): each class's probability."""
    odds = np.exp(outputs[:, :PROGRESS] - outputs[:, :PROGRESS].max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def mirrored(direction: Any) -> Any:
    """The index of the direction with left and right swapped."""
    return (len(DIRECTIONS) // 2 - direction) % len(DIRECTIONS)
