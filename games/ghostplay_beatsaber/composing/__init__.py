"""A level from a designer's chords, with walls, arcs and lights that suit them and the song."""
