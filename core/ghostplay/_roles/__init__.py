"""The interfaces that plugins implement, one in each module.

A component is a frozen attrs subclass of one role, and its fields are its settings. Start with game.py.
"""
