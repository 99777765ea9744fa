"""Describing a play in numbers and in words, for models that are directed."""
