"""The search for a density, on a level whose rating is a known function of it."""

import numpy as np
import pytest
from attrs import frozen

from ghostplay._config.schema import Difficulty
from ghostplay._generation.aiming import aimed

LADDER = {
    name: Difficulty(player="skilled", accuracy=0.9, moments_per_s=per_s, shortest_gap_s=0.5 / per_s)
    for name, per_s in (("Easy", 1.5), ("Hard", 5.0))
}


@frozen
class Leaping:
    """Rates 3 for each e times the density, and 2.5 more once half beats of 0.25 s may be used."""

    stars: float
    name: str = "Easy"
    wanted: Difficulty = LADDER["Easy"]
    tolerance: float = 0.5

    def draft(self, rng):
        return {}

    def off_aim(self, chords, rng):
        return max(0, 3 * np.log(self.wanted.moments_per_s) + 2.5 * (self.wanted.shortest_gap_s < 0.25)) - self.stars


@pytest.mark.parametrize("stars", [0.7, 2, 2.8, 3.3, 4, 6, 9])
def test_a_rating_is_reached_even_where_the_level_leaps_over_it(stars):
    builder, chords = aimed(Leaping(stars), LADDER, list(LADDER), np.random.default_rng(0), lambda: None)
    assert abs(builder.off_aim(chords, None)) <= 0.5
