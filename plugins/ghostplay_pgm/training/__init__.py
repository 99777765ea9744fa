"""Trains the models. Start at animation.py for the `pgm` trainer, and at synthesis.py for `pgm-synthesis`."""
