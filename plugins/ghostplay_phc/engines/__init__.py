"""Physics engines behind one small interface, `Engine`.

Start at `on_mujoco`, the default. `remote` runs an engine in another interpreter, through `worker`, as Isaac Gym needs.
So `worker`, `single_hinges` and the `on_` modules must run under Python 3.8, and must not import Ghostplay.
"""

from typing import NamedTuple, Protocol

from ghostplay import Floats


class BodyState(NamedTuple):
    """Generalised positions and velocities, like MuJoCo's qpos and qvel.

    The root comes first, and then each hinge in the MJCF's order. The root's angular velocity is in its own axes.
    """

    positions: Floats  # (7 + joints,)
    velocities: Floats  # (6 + joints,)


class Engine(Protocol):
    """A simulation of a humanoid on a floor, loaded from MJCF. Only joint torques move it."""

    def reset(self, positions: Floats, velocities: Floats) -> None:
        """Restart the simulation from the fields of a BodyState."""

    def step(self, torques_nm: Floats) -> tuple[Floats, Floats]:
        """Advance by the model's time step, and return the new positions and velocities."""

    def close(self) -> None:
        """Release the engine's resources."""
