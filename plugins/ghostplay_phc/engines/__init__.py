"""Physics engines, behind one small interface.

`worker`, `single_hinges` and the `on_` modules also run under Python 3.8 with no Ghostplay, so they do not import it.
"""

from typing import NamedTuple, Protocol

from ghostplay import Floats


class Posture(NamedTuple):
    """As MuJoCo has it: the root, then each hinge in the file's order. The root's spin is about its own axes."""

    positions: Floats  # (7 + joints,)
    velocities: Floats  # (6 + joints,)


class Engine(Protocol):
    """A humanoid on a floor, made from MJCF. Joint torques are the only way to move it."""

    def place(self, positions: Floats, velocities: Floats) -> None:
        """Start afresh from a Posture."""

    def step(self, torques_nm: Floats) -> tuple[Floats, Floats]:
        """Go on by the model's time step, to this Posture."""

    def close(self) -> None:
        """Free what it holds."""
