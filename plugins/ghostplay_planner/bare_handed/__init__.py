"""The reach planner, for games in which bare hands touch points, follow paths and hold poses.

`controller` produces the motion a fraction of a second at a time, and is the place to start reading. `keyframes` turns
what the game asks for into timed positions with human errors, and `render` moves the hands through them.
"""
