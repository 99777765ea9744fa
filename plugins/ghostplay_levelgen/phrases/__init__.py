"""The `phrases` level generator: a search over a GRU's samples for notes that play well and repeat with the music.

Start at `designer`. It draws the statistics to aim for (`targets`), decides which times get notes for both hands and
which copy earlier notes (`plan`), and then chooses the notes (`search`).
"""
