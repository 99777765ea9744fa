"""The numba-compiled code for one tick (1/60 s) of a sword duel. Start with loop.py.

The opponent decides (behaviour.py), then moves (animation.py, network.py), and then both blades are judged
(referee.py). ghostplay_duel.tables defines the records that they all work on.
"""
