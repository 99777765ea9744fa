"""What the policy sees and does. It runs on NumPy, so playing needs no PyTorch."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import FileError, Floats, load_weights, save_weights
from ghostplay_phc.body.anatomy import JOINTS
from ghostplay_phc.body.model import DEVICES, DOFS
from ghostplay_phc.control.paths import TICK_HZ
from ghostplay_phc.control.sites import turns_to
from ghostplay_phc.performer import Performer

TICKS = TICK_HZ // 30  # for which one action holds
ACTIONS = len(JOINTS)
SENSES = (DOFS - 1) + DOFS + ACTIONS + 2 * 3 * 12 + 2
LARGEST_SHIFT_RAD = 0.1

_KIND = "phc weights"
_GAP_SCALES = np.repeat([5, 1, 0.3, 0.1], 3)  # places, turns, velocities and spins, to about 1


def senses(performer: Performer) -> Floats:
    """Its own state, and how the head and hands differ from their targets, now and when this action ends."""
    model, aims, tick = performer.model, performer.aims, performer.tick
    positions, velocities = model.posture
    own = positions[2:], velocities / 10, performer.torques_nm / performer.muscles.fresh_nm
    ahead = (gaps(performer, min(at, len(aims.times_s) - 1)).ravel() for at in (tick, tick + TICKS))
    scaled = (one * np.tile(_GAP_SCALES, 3) for one in ahead)
    return np.concatenate([*own, *scaled, 10 * (aims.footwork.centre[tick, 0] - model.centre[:2])]).clip(-5, 5)


def gaps(performer: Performer, tick: int) -> Floats:
    """(devices, 12): the intended place, turn, velocity and spin, less the body's."""
    model, intended = performer.model, performer.aims.intended
    places, turns = intended.places[tick] - model.places[DEVICES], turns_to(intended.axes[tick], model.axes[DEVICES])
    return np.hstack([places, turns, intended.twists[tick] - model.twists[DEVICES]])


@frozen
class Policy:
    """Layers with tanh between them."""

    layers: list[tuple[Floats, Floats]]  # a matrix, (outputs, inputs), and a bias

    def shifts_rad(self, performer: Performer) -> Floats:
        values = senses(performer)
        for matrix, bias in self.layers[:-1]:
            values = np.tanh(matrix @ values + bias)
        matrix, bias = self.layers[-1]
        return np.asarray(LARGEST_SHIFT_RAD * (matrix @ values + bias).clip(-1, 1))

    def save(self, path: Path, steps: int) -> None:
        arrays = {
            f"{n}.{name}": one for n, layer in enumerate(self.layers) for name, one in zip("wb", layer, strict=True)
        }
        save_weights(path, arrays, _KIND, steps=steps)

    @staticmethod
    def load(path: Path) -> "Policy":
        arrays = load_weights(path, _KIND)[0]
        if not _fits(arrays):
            raise FileError(f"{path}: is damaged: its weights do not fit this body")
        return Policy([(arrays[f"{n}.w"].astype(float), arrays[f"{n}.b"]) for n in range(len(arrays) // 2)])


def _fits(arrays: Mapping[str, Floats]) -> bool:
    width = SENSES
    for number in range(len(arrays) // 2):
        matrix, bias = (arrays.get(f"{number}.{name}", np.zeros(())) for name in "wb")
        if bias.ndim != 1 or matrix.shape != (len(bias), width) or not np.isfinite(matrix.sum() + bias.sum()):
            return False
        width = len(bias)
    return width == ACTIONS
