"""Cloning: fitting a simulated player to one person's replays, and saving it where the registry finds it.

Start with api.py. fitting.py finds the settings, and profile.py saves them.
"""
