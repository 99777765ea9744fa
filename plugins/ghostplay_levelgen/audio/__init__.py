"""Audio analysis: from a file to a Song with its tempo, structure, candidate note times and cover.

Start at `AudioDesigner.hear` in `designer`, which calls the other modules in order.
"""
