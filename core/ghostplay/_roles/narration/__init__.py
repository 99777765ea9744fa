"""Describe plays as numbers and as text, to train and run models that are directed by text.

Start with narrator.py. By default it encodes goals with cues.py, detects movements with moves.py, and captions them
with the grammar in phrasebook.py.
"""
