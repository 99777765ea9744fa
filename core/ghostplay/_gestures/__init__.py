"""Recognising directional swings as they happen, after the paper "Touché" by Dehesa and others."""
