"""Ragnarock, a drumming game: the player hits runes on four drums with two hammers, to speed up a Viking ship.

Start with game.py, then chart.py for the level and state.py for the rules. These modules are private: use the game
by its registered names.
"""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "ragnarock"


@hookimpl
def ghostplay_games() -> list[Offer]:
    """Register the game."""
    return [Offer(GAME, f"{__name__}.game:Ragnarock", "Ragnarock maps, by rules that are partly assumed")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    """Register the game's rules."""
    return [Offer("rules", f"{__name__}.simulator:Rules", "Timing windows, charges and the ship's distance", game=GAME)]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Register the game's defaults and its players' settings."""
    return [Path(__file__).with_name("registry.yaml")]
