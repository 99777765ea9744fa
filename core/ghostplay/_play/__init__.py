"""Playing levels with simulated players.

Start with rollout.py, the loop that plays one level once; compiled/ has the same loop in numba. runs.py seeds such
plays, and groups.py plays many of them, through a scheduler (scheduler.py, workers.py) and the run cache (cache.py).
"""
