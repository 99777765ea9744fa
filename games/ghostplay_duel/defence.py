"""Loading the neural network that animates how a duel's opponent blocks, and running it over a whole recording.

It has three layers, with one set of weights at each point of a 3D grid over the position of the attacker's sword tip.
Its arrays `inputs` and `outputs` hold normalisation statistics. A pose is the positions of POINTS: the joints, and the
sword's hilt and tip.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ghostplay import FileError, Floats, Table, load_network
from ghostplay_duel.kernels.features import INPUT_SIZE, OUTPUT_SIZE
from ghostplay_duel.kernels.network import NETWORK_STATE, Network, step_network

KIND = "a duel's defence"  # stored in its weights file
SHIPPED_WEIGHTS = Path(__file__).with_name("shipped") / "defence.safetensors"

# For opponents without a learned defence. The compiled code never runs it, but needs arrays of the right types.
PLACEHOLDER_NETWORK = Network(*[np.zeros((1, 1, 1), np.float32)] * 3, *[np.zeros((1, 1), np.float32)] * 3)


def network_shapes(grid_points: int, width: int) -> dict[str, tuple[int, ...]]:
    """Return the shape of each array of a Network with this many grid points and hidden units."""
    return {
        "first": (grid_points, INPUT_SIZE + 1, width),
        "second": (grid_points, width + 1, width),
        "third": (grid_points, width + 1, OUTPUT_SIZE),
        "grid": (3, 3),
        "inputs": (2, INPUT_SIZE),
        "outputs": (4, OUTPUT_SIZE),
    }


def load_defence(path: Path) -> Network:
    """Load a defence network's weights. Raise FileError if the file is of another kind, or is damaged."""
    network = Network(**load_network(path, KIND, _expected_shapes))
    starts, ends, counts = network.grid.T  # for each of x, y and z
    is_grid_valid = (starts < ends).all() and (counts >= 1).all() and not (counts % 1).any()
    if not is_grid_valid or network.inputs[1].min() < 1e-6:  # row 1 holds the inputs' standard deviations
        raise FileError(f"{path}: is damaged: its grid or its scales are not those of {KIND}; train it again")
    return network


def _expected_shapes(arrays: Mapping[str, Table]) -> dict[str, tuple[int, ...]]:
    """Return the shapes that a file's arrays must have, given its own grid and width."""
    return network_shapes(int(arrays["grid"][:, 2].prod(dtype=float)), arrays["first"].shape[2])


def new_network_state(pose: Floats) -> Table:
    """Return a one-row table of the state that the network carries between steps, starting from a pose."""
    states = np.zeros(1, NETWORK_STATE)
    states["pose"] = pose
    states["previous_pose"] = pose
    return states


def predict_poses(network: Network, first_pose: Floats, swords: Floats) -> Floats:
    """Run the network autoregressively against an attacker's sword.

    Args:
        network: The defence.
        first_pose: (POINTS, 3): the only true pose that it is given.
        swords: (steps, 2, 3): the attacker's hilt and tip.

    Returns:
        (steps, POINTS, 3): the defender's poses.
    """
    (state,) = new_network_state(first_pose)
    poses = np.empty((len(swords), *first_pose.shape))
    for step, sword in enumerate(np.ascontiguousarray(swords, float)):
        poses[step] = state["pose"]
        step_network(network, state, sword)
    return poses
