"""The learned defence's file, and its answer to a whole recording."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ghostplay import FileError, Floats, Table, load_network
from ghostplay_duel.kernels.features import INPUTS, OUTPUTS
from ghostplay_duel.kernels.network import LOOP, Network, step

KIND = "a duel's defence"
SHIPPED = Path(__file__).with_name("shipped") / "defence.safetensors"

UNUSED = Network(*[np.zeros((1, 1, 1), np.float32)] * 3, *[np.zeros((1, 1), np.float32)] * 3)  # of the right types


def shapes_of(points: int, width: int) -> dict[str, tuple[int, ...]]:
    """Each array's shape, by its name in a Network."""
    layers = (points, INPUTS + 1, width), (points, width + 1, width), (points, width + 1, OUTPUTS)
    return dict(zip(Network._fields, [*layers, (3, 3), (2, INPUTS), (4, OUTPUTS)], strict=True))


def load(path: Path) -> Network:
    network = Network(**load_network(path, KIND, _shapes))
    (starts, ends, counts), spreads = network.grid.T, network.inputs[1]
    if (starts >= ends).any() or (counts < 1).any() or (counts % 1).any() or spreads.min() < 1e-6:
        raise FileError(f"{path}: is damaged: its grid or its scales are not those of {KIND}; train it again")
    return network


def _shapes(arrays: Mapping[str, Table]) -> dict[str, tuple[int, ...]]:
    return shapes_of(int(arrays["grid"][:, 2].prod(dtype=float)), arrays["first"].shape[2])


def new_loop(pose: Floats) -> Table:
    """One LOOP, about to go on from this pose."""
    loops = np.zeros(1, LOOP)
    loops["pose"] = loops["earlier"] = pose
    return loops


def answer(network: Network, first: Floats, swords: Floats) -> Floats:
    """(steps, POINTS, 3): the network's poses against a sword, (steps, 2, 3), given no true pose but the first."""
    (loop,), poses = new_loop(first), np.empty((len(swords), *first.shape))
    for pose, sword in zip(poses, np.ascontiguousarray(swords, float), strict=True):
        pose[:] = loop["pose"]
        step(network, loop, sword)
    return poses
