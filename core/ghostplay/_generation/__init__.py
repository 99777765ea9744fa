"""Generating playtested levels from a song, and regenerating a passage of an existing level.

Start at `generate` in `api`. `builder` holds the loop that drafts, playtests and repairs one level.
"""
