"""A player's name and body."""

from pathlib import Path

from attrs import field, frozen, validators

from ghostplay._types.motion import Motion

EYES_BELOW_CROWN_M = 0.1


@frozen
class Player:
    """A real or simulated player's name and body. A simulated player's skill is set elsewhere, in its plugins.

    Attributes:
        name: Their name in the config, such as "expert".
        height_m: Their standing height, from 0.5 to 3.
        left_handed: Their left hand is the dominant one.
        plays: If they imitate a real person, the folder of a dataset of that person's replays.
    """

    name: str
    height_m: float = field(default=1.75, kw_only=True, validator=[validators.ge(0.5), validators.le(3.0)])
    left_handed: bool = field(default=False, kw_only=True)
    plays: Path | None = field(default=None, kw_only=True)

    def standing(self, time_s: float = 0.0) -> Motion:
        """Return one frame in which the player stands at the origin, with both hands pointing ahead."""
        # Each pose is a position x, y, z in metres, and then a quaternion x, y, z, w.
        head = (0, self.height_m - EYES_BELOW_CROWN_M, 0, 0, 0, 0, 1)
        left, right = ((x, 0.62 * self.height_m, 0.25, 0, 0, 0, 1) for x in (-0.25, 0.25))
        return Motion([time_s], [[head, left, right]])
