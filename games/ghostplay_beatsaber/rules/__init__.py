"""The `rules` simulator: the game's own geometry, scoring, multiplier and energy, compiled."""
