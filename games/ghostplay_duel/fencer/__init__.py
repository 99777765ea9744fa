"""A procedurally animated fencer, which supplies the opponent's animations and training data for its blocking.

Start with swordplay.py, which moves the sword; ../skeleton.py fits a body to it. Everything is in the fencer's own
frame, with the origin between the feet, facing +z.
"""
