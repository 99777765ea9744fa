"""Fixing a map's findings automatically, by a greedy search over small edits.

Start at `api.mend`. For each problem, `candidates` ranks the game's edits by static checks alone, `search` plays the
best of them, and `verification` tests the chosen edit on new runs.
"""
