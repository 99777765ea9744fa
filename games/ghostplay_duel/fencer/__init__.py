"""A model-based fencer with a whole body: the source of every clip, and of the recordings that the defence learns.

All is in the fencer's own frame, with the origin between the feet, facing +z.
"""
