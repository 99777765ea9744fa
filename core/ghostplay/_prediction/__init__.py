"""Predicting the accuracy that a player can expect on a new map, from a table of scores and from simulated plays.

Start with api.py. The predictors themselves are plugins; the built-in ones are in ghostplay_fm.
"""
