"""Fetching maps from BeatSaver, which happens only when a user asks."""
