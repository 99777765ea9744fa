"""The fencing planner, for games in which both hands hold one sword against an opponent who reacts.

`controller` plays each turn, and is the place to start reading. `tactics` decides when to block and when to strike,
`moves` gives the sword's path for each, and `render` turns that path into poses.
"""
