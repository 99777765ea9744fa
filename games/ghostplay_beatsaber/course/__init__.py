"""A course is a beatmap laid out in metres for one player: the geometry that the simulators and views share.

Start reading at `layout.lay_out`. `tables` defines a course's rows, and `constants` has the game's measurements.
"""
