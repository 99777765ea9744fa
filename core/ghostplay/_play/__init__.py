"""Playing levels with simulated players. A run is one attempt at one level by one simulated player.

Start with rollout.py, the loop that plays one run; compiled/ has the same loop in numba. runs.py seeds the runs, and
groups.py plays many of them, through a scheduler (scheduler.py, workers.py) and the run cache (cache.py).
"""
