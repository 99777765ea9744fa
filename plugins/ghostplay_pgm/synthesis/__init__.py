"""The synthesis model: a neural renderer with a radiance field for each object (Menapace et al., 2024, section 3.1).

Start at renderer.py for the model, video.py for its use, and filming.py for how its training images are made.
"""
