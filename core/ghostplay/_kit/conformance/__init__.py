"""The checks that a plugin's classes must pass to implement one of Ghostplay's interfaces, such as Game.

`ghostplay.testing` exposes them. Start at `runner`. A check is a function that raises CheckFailedError, and its name is
shown to the user.
"""
