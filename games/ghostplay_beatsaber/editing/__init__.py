"""Small edits to a beatmap, and how they and bookmarks go into a map's files."""
