"""Mending: automatically fixing the problems that a playtest finds in a map, by a greedy search over small edits.

Start at `api.mend`. For each problem, `candidates` ranks the possible edits by static checks alone, `search` has
simulated players try the best of them, and `verification` tests the chosen edit again with new random seeds.
"""
