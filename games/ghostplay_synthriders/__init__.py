"""Synth Riders, a rhythm game: the player touches notes with an orb on each hand, follows rails and dodges walls.

Start with game.py, then track.py for the level and simulator.py for the rules. These modules are private: use the game
by its registered names. Each hook below returns Offers (a class's name, import path and summary) or YAML files.
"""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "synthriders"


@hookimpl
def ghostplay_games() -> list[Offer]:
    """Register the game."""
    return [Offer(GAME, f"{__name__}.game:SynthRiders", "Synth Riders, from the editor's .synth files")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    """Register the game's rules."""
    return [Offer("rules", f"{__name__}.simulator:Rules", "Notes, rails and walls, in Rhythm or Force mode", game=GAME)]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Register the game's defaults and its players' settings."""
    return [Path(__file__).with_name("registry.yaml")]
