"""Trying small edits on a map's findings, and proving the ones that work."""
