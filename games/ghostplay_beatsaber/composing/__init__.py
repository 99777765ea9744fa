"""Building a complete level from generated notes, with walls, arcs and lights that suit them and the song.

Start reading at `level.compose_level`. `flow` tells a level generator which notes may follow which.
"""
