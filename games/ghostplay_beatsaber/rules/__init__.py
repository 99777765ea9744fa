"""The `rules` simulator: the game's own hitboxes, scoring, multiplier and energy, compiled with numba.

Start reading at `simulator`, which calls `kernels`. For each block, `judge` looks for the first `contact` with a blade
and then gets its `swing_rating`. `result` adds up the play.
"""
