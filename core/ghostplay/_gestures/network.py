"""The network that classifies a hand's swing by direction, and the loading of its weights.

It is two causal convolutions of size 4, the first dilated by 4, and a linear layer. Its input is a window of the last
16 samples of one hand's motion. Only the output for the last sample is computed, so each convolution is one matrix
product. `DIRECTIONS` names the eight directions, anticlockwise from "right".
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ghostplay._gestures.features import FEATURE_COUNT
from ghostplay._types.action import DIRECTIONS
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.weights import load_network

# Output columns: a logit for each direction, then the two at these indices.
NONE = len(DIRECTIONS)  # the logit for no swing
PROGRESS = NONE + 1  # how far along the swing is, from 0 to 1

KIND = "a gesture recogniser"  # identifies this kind of weights file, also in error messages

_SHIPPED_PATH = Path(__file__).with_name("shipped.safetensors")
_KERNEL_SIZE = 4  # also the first layer's dilation


def parameter_shapes(channels: int) -> dict[str, tuple[int, ...]]:
    """Return the shape of each layer's weights and biases by name, for hidden layers that are `channels` wide."""
    layers = (_KERNEL_SIZE * FEATURE_COUNT, channels), (_KERNEL_SIZE * channels, channels), (channels, PROGRESS + 1)
    weights = {f"weights_{index}": shape for index, shape in enumerate(layers)}
    biases = {f"biases_{index}": shape[1:] for index, shape in enumerate(layers)}
    return {**weights, **biases}


def load(path: Path | None) -> Mapping[str, Floats]:
    """Read the weights and biases from a file, or the built-in ones if `path` is None."""
    return load_network(path or _SHIPPED_PATH, KIND, lambda arrays: parameter_shapes(len(arrays["biases_0"])))


def forward(features: Any, arrays: Mapping[str, Any]) -> Any:
    """Map (windows, 16, FEATURE_COUNT) features to each window's class logits, followed by its swing progress.

    `features` and the weights in `arrays` may be NumPy arrays or PyTorch tensors.
    """
    dilated = features.reshape(-1, _KERNEL_SIZE, _KERNEL_SIZE, FEATURE_COUNT).swapaxes(1, 2)
    inputs = dilated.reshape(-1, _KERNEL_SIZE * FEATURE_COUNT)
    first = (inputs @ arrays["weights_0"] + arrays["biases_0"]).clip(min=0).reshape(len(features), -1)
    second = (first @ arrays["weights_1"] + arrays["biases_1"]).clip(min=0)
    return second @ arrays["weights_2"] + arrays["biases_2"]


def class_probabilities(outputs: Floats) -> Floats:
    """Return the softmax of the class logits, as (windows, NONE + 1)."""
    logits = outputs[:, :PROGRESS]
    exponentials = np.exp(logits - logits.max(axis=1, keepdims=True))
    return np.asarray(exponentials / exponentials.sum(axis=1, keepdims=True))


def mirror_directions(indices: Table) -> Table:
    """Swap left and right in indices into DIRECTIONS."""
    return np.asarray((len(DIRECTIONS) // 2 - indices) % len(DIRECTIONS))
