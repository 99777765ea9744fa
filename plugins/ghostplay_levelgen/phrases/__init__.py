"""The `phrases` designer: a search over the GRU's samples for a level that flows and repeats with the music.

Start at `designer`. It draws a level's `targets`, makes a `plan` of doubles and repeats, and runs the `search`.
"""
