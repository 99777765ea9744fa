"""The interfaces that plugins implement.

A role is an abstract base class, such as `Game` or `Generator`. A component is a frozen attrs subclass of one role, and
its fields are its settings. Start with game.py, simulator.py and generator.py. Anything that a component may do beyond
its role is an optional protocol named `Supports...`: see capability.py.
"""
