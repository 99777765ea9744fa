"""The plain values that components pass to each other.

Start with level.py and motion.py. observation.py is what a player sees, result.py is how one play went, and finding.py
is what a playtest reports.
"""
