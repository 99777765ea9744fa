"""The animation model: a masked diffusion transformer over motion (Menapace et al., 2024, section 3.2).

Start at passes.py, which generates a sequence of any length. It calls diffusion.py to fill in one window at a time
with the network in model.py.
"""
