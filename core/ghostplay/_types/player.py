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
        jump_distance_m: The length of track over which they have each note in view, from 1 to 100, in place of the
            level's own. A game with no such setting ignores it.
        reaction_time_s: The same choice as a time: the real seconds from a note's appearing to its hit, from 0.1 to 5.
            A player may have only one of the two.
    """

    name: str
    height_m: float = field(default=1.75, kw_only=True, validator=[validators.ge(0.5), validators.le(3.0)])
    left_handed: bool = field(default=False, kw_only=True)
    plays: Path | None = field(default=None, kw_only=True)
    jump_distance_m: float | None = field(
        default=None, kw_only=True, validator=validators.optional([validators.ge(1.0), validators.le(100.0)])
    )
    reaction_time_s: float | None = field(
        default=None, kw_only=True, validator=validators.optional([validators.ge(0.1), validators.le(5.0)])
    )

    def __attrs_post_init__(self) -> None:
        if self.jump_distance_m is not None and self.reaction_time_s is not None:
            raise ValueError("'reaction_time_s' cannot be given with jump_distance_m, as each decides the other")

    def standing(self, time_s: float = 0.0) -> Motion:
        """Return one frame in which the player stands at the origin, with both hands pointing ahead."""
        # Each pose is a position x, y, z in metres, and then a quaternion x, y, z, w.
        head = (0, self.height_m - EYES_BELOW_CROWN_M, 0, 0, 0, 0, 1)
        left, right = ((x, 0.62 * self.height_m, 0.25, 0, 0, 0, 1) for x in (-0.25, 0.25))
        return Motion([time_s], [[head, left, right]])
