"""A procedurally animated fencer: the source of the opponent's clips, and of the synthetic data for its defence.

Start with swordplay.py, which moves the sword; ../skeleton.py fits a body to it. Everything is in the fencer's
own frame, with the origin between the feet, facing +z.
"""
