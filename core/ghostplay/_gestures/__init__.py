"""Recognising directional swings as they happen.

The method is from "Touché: Data-Driven Interactive Sword Fighting in Virtual Reality", by Dehesa, Vidler, Lutteroth and
Padget. Start at `recogniser`, which runs `network` on the windows from `features`.
"""
