"""The reach planner, for games in which bare hands touch points, follow paths and hold poses.

`controller` plays each turn, and is the place to start reading. `keyframes` turns goals into timed positions with a
person's errors, and `render` moves the hands through them.
"""
