"""Downloading maps from BeatSaver, which happens only when a user asks. Start reading at `beatsaver`."""
