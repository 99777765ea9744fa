"""The interfaces that plugins implement, one in each module.

A component is a frozen attrs subclass of one role, and its fields are its settings. Start with game.py.
What a component may do beyond its role is an optional protocol: see capability.py.
"""
