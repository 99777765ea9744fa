"""The fencing planner, for games in which both hands hold one sword against an opponent who reacts.

`controller` produces the motion a fraction of a second at a time, and is the place to start reading. `tactics` decides
when to block and when to attack, `moves` gives the sword's path for each, and `render` turns that path into poses.
"""
