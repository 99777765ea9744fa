"""Replay files: BSOR in and out, XROR in."""
