"""The plain values that Ghostplay and its plugins pass to each other.

Start with level.py and motion.py. observation.py is what a player sees, result.py is how one playthrough went, and
finding.py is the problems that a playtest reports.
"""
