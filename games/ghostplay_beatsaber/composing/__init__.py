"""Composing a level from a designer's chords, with walls, arcs and lights that suit them and the song.

Start reading at `level.compose_level`. `flow` tells the designer which chords may follow which.
"""
