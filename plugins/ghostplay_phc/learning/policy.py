"""A residual policy for a simulated body, whose action is an offset to each joint's PD target angle.

It runs on NumPy, without PyTorch. The body tracks a reference: the planned motion of its centre of mass and of three
devices, which are the VR headset and the two hand controllers. A tick is one control period.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import FileError, Floats, load_weights, save_weights
from ghostplay_phc.body.anatomy import JOINTS
from ghostplay_phc.body.model import DEVICES, DOFS
from ghostplay_phc.control.site_errors import rotation_errors
from ghostplay_phc.control.timing import TICK_HZ
from ghostplay_phc.humanoid import Humanoid

TICKS_PER_ACTION = TICK_HZ // 30
MAX_OFFSET_RAD = 0.1
ACTION_SIZE = len(JOINTS)
# Positions, velocities, torques, the tracking errors of three devices at two times, and the centre of mass's error
OBSERVATION_SIZE = (DOFS - 1) + DOFS + ACTION_SIZE + 2 * 3 * 12 + 2

_FILE_KIND = "phc weights"
_ERROR_SCALES = np.repeat([5, 1, 0.3, 0.1], 3)  # bring each kind of tracking error to about 1


def observe(humanoid: Humanoid) -> Floats:
    """Return the policy's input vector, scaled to about 1 and clipped.

    It holds the body's positions, velocities and torques; the devices' errors from their intended motion, both now and
    when the next action ends; and the horizontal error of the centre of mass.
    """
    model = humanoid.model
    reference = humanoid.reference
    positions, velocities = model.state
    # The first two positions say where on the floor the body stands, which does not matter.
    parts = [positions[2:], velocities / 10, humanoid.torques_nm / humanoid.muscles.max_torques_nm]
    for tick in humanoid.tick, humanoid.tick + TICKS_PER_ACTION:
        errors = tracking_errors(humanoid, min(tick, len(reference.times_s) - 1))
        parts.append((errors * _ERROR_SCALES).ravel())
    com_error = reference.footsteps.com_path[humanoid.tick, 0] - model.com[:2]
    return np.concatenate([*parts, 10 * com_error]).clip(-5, 5)


def tracking_errors(humanoid: Humanoid, tick: int) -> Floats:
    """Return the intended motion of the head and hands at `tick`, minus their present state.

    The shape is (3, 12). Each device has three components each of position, rotation, velocity and angular velocity.
    """
    model = humanoid.model
    intended = humanoid.reference.intended  # before any smoothing; `twists` are linear and angular velocities
    return np.hstack(
        [
            intended.positions[tick] - model.site_positions[DEVICES],
            rotation_errors(intended.rotations[tick], model.site_rotations[DEVICES]),
            intended.twists[tick] - model.twists[DEVICES],
        ]
    )


@frozen
class Policy:
    """A multilayer perceptron with tanh activations."""

    layers: list[tuple[Floats, Floats]]  # each a matrix, (outputs, inputs), and a bias

    def compute_offsets_rad(self, humanoid: Humanoid) -> Floats:
        """Return the offset to each joint's target angle."""
        activations = observe(humanoid)
        for matrix, bias in self.layers[:-1]:
            activations = np.tanh(matrix @ activations + bias)
        matrix, bias = self.layers[-1]
        return np.asarray(MAX_OFFSET_RAD * (matrix @ activations + bias).clip(-1, 1))

    def save(self, path: Path, steps: int) -> None:
        """Write the weights, with the number of training steps so far."""
        arrays = {}
        for index, (matrix, bias) in enumerate(self.layers):
            arrays[f"{index}.w"] = matrix
            arrays[f"{index}.b"] = bias
        save_weights(path, arrays, _FILE_KIND, steps=steps)

    @staticmethod
    def load(path: Path) -> "Policy":
        """Read weights that `save` wrote, or raise FileError."""
        arrays, _ = load_weights(path, _FILE_KIND)
        if not _are_valid_layers(arrays):
            raise FileError(f"{path}: is damaged: its weights do not fit this body; train the policy again")
        layer_count = len(arrays) // 2
        return Policy([(arrays[f"{index}.w"].astype(float), arrays[f"{index}.b"]) for index in range(layer_count)])


def _are_valid_layers(arrays: Mapping[str, Floats]) -> bool:
    """Check that the weights are finite, and that their shapes lead from an observation to an action."""
    width = OBSERVATION_SIZE
    for index in range(len(arrays) // 2):
        matrix = arrays.get(f"{index}.w", np.zeros(()))
        bias = arrays.get(f"{index}.b", np.zeros(()))
        has_right_shape = bias.ndim == 1 and matrix.shape == (len(bias), width)
        if not (has_right_shape and np.isfinite(matrix.sum() + bias.sum())):
            return False
        width = len(bias)
    return width == ACTION_SIZE
