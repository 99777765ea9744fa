"""Simulates the humanoid's physics in MuJoCo."""

from __future__ import annotations

from typing import TYPE_CHECKING

import mujoco

if TYPE_CHECKING:
    from ghostplay import Floats


class Simulation:
    """A MuJoCo simulation of a model given as MJCF text. Positions and velocities are its qpos and qvel."""

    def __init__(self, xml: str) -> None:
        self._model = mujoco.MjModel.from_xml_string(xml)
        self._data = mujoco.MjData(self._model)
        # These are views into the data, which save a look-up at each step.
        self._torques_nm = self._data.ctrl
        self._positions = self._data.qpos
        self._velocities = self._data.qvel

    def reset(self, positions: Floats, velocities: Floats) -> None:
        """Clear the simulation's data, and set its state."""
        mujoco.mj_resetData(self._model, self._data)
        self._data.qpos = positions
        self._data.qvel = velocities

    def step(self, torques_nm: Floats) -> tuple[Floats, Floats]:
        """Simulate one time step, and return copies of the new positions and velocities."""
        self._torques_nm[:] = torques_nm
        mujoco.mj_step(self._model, self._data)
        return self._positions.copy(), self._velocities.copy()

    def close(self) -> None:
        """Do nothing, as garbage collection frees MuJoCo's memory."""
