"""The rules' numbers, and where the drums and shields are."""

import numpy as np
from attrs import frozen

from ghostplay import Player, Table, within

DRUMS = 4
PAD = np.dtype([("centre", "f8", 3), ("direction", "f8", 3), ("radius_m", "f8")])  # a disc, struck along its direction


@frozen(kw_only=True)
class Ship:
    # Known
    early_s: float = within(0.1, 0, 1)
    late_s: float = within(0.075, 0, 1)
    perfect_s: float = within(0.015, 0, 1)
    nudge: float = within(0.25, 0, 1)  # the share of the speed that a perfect hit adds and a miss takes
    nudge_s: float = within(0.3, 0, 10)
    boost: float = within(0.75, 0, 10)
    small_charge: float = within(15.0, 1, 1000)
    small_boost_s: float = within(1.0, 0, 60)
    full_charge: float = within(30.0, 1, 1000)
    full_boost_s: float = within(4.0, 0, 60)

    # Assumed
    charge_growth: float = within(0.1, 0, 10)  # each boost makes the next dearer by this share of the first's cost
    boosts_add_up: bool = True  # otherwise, of two that overlap only one counts
    speed_m_s: float = within(10.0, 0.1, 1000)
    drum_spacing_m: float = within(0.32, 0.1, 0.6)
    drum_radius_m: float = within(0.15, 0.02, 0.3)
    drum_ahead_m: float = within(0.65, 0.2, 1)
    drum_height: float = within(0.55, 0.3, 0.8)  # as a share of the player's, like the shields'
    shield_height: float = within(0.7, 0.3, 1)
    shield_aside_m: float = within(0.8, 0.3, 1.2)
    shield_radius_m: float = within(0.25, 0.02, 0.5)
    hammer_m: float = within(0.35, 0.05, 1)

    def __attrs_post_init__(self) -> None:
        if self.full_charge < self.small_charge:
            raise ValueError("'full_charge' must be at least small_charge")

    def cost(self, boosts: int) -> float:
        """The factor on both charges after so many boosts."""
        return 1 + self.charge_growth * boosts

    def pads(self, player: Player) -> Table:
        """Of PAD: the drums from the left, and then the left and the right shield."""
        pads = np.zeros(DRUMS + 2, PAD)
        for drum in range(DRUMS):
            centre = (drum - 1.5) * self.drum_spacing_m, self.drum_height * player.height_m, self.drum_ahead_m
            pads[drum] = centre, (0, -1, 0), self.drum_radius_m
        for pad, side in enumerate((-1, 1), DRUMS):
            centre = side * self.shield_aside_m, self.shield_height * player.height_m, self.drum_ahead_m
            pads[pad] = centre, (side, 0, 0), self.shield_radius_m
        return pads
