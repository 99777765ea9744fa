"""Describe playthroughs as numbers and as text, to train and run animation models that are directed by text.

Start with narrator.py. By default it encodes the coming notes and obstacles with cues.py, detects movements with
moves.py, and captions them with the grammar in phrasebook.py.
"""
