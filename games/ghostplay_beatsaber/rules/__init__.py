"""The `rules` simulator: the game's own hitboxes, scoring, multiplier and energy, compiled with numba.

Start reading at `simulator`, which calls the compiled functions in `kernels`. For each note, chain link and bomb,
`judge` uses `contact` to find the first touch of a blade, and `swing_rating` to score the swing. `result` adds up the
total.
"""
