"""Ragnarock, a drumming game: the player hits runes on four drums with two hammers, to speed up a Viking ship.

Start with game.py, then chart.py for the level and state.py for the rules. These modules are private: use the game
by its registered names.

Runes are the game's notes. An `Offer` registers one class with Ghostplay by its name, its import path and a summary.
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
    """Register the simulator that scores a player's motion by the game's rules."""
    return [Offer("rules", f"{__name__}.simulator:Rules", "Timing windows, charges and the ship's distance", game=GAME)]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Return the YAML file that holds the game's defaults and its simulated players' settings."""
    return [Path(__file__).with_name("registry.yaml")]
