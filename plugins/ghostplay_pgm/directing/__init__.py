"""Generates a play (a performance of a level) from a user's script of text instructions and keyframes.

Start at director.py. It reads the script (script.py), loads the play to edit (context.py), lays the script out frame
by frame (timeline.py), samples motions, and keeps the best (scoring.py). directed.py holds and saves the result.
"""
