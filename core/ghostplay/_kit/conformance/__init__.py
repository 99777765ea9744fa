"""The checks that a component of each role must pass. `ghostplay.testing` is their public interface.

Start at `runner`. A check is a function that raises CheckFailedError, and its name is shown to the user.
"""
