"""Replay files: reading BSOR and XROR, and writing BSOR.

Start reading at `read.read_replay`. `bsor` and `xror` parse a file into a `recording.Recording`, and the other modules
recover the level, the player, the motion and the game's own score from that. `export` writes a simulated player's
motion as a BSOR file.
"""
