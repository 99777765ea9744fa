"""BEAMS, a game in which the player keeps their whole body clear of lasers that come down a corridor.

Start with game.py, then maze.py for the level and simulator.py for the rules. These modules are private: use the
game by its registered names.

An `Offer` registers one class with Ghostplay by its name, its import path and a summary.
"""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "beams"


@hookimpl
def ghostplay_games() -> list[Offer]:
    """Register the game."""
    return [Offer(GAME, f"{__name__}.game:Beams", "Lasers to dodge with the whole body, in our own format")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    """Register the simulator that scores a player's motion by the game's rules."""
    return [Offer("rules", f"{__name__}.simulator:Rules", "Each laser that touches no limb is a point", game=GAME)]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Return the YAML file that holds the game's defaults and its simulated players' settings."""
    return [Path(__file__).with_name("registry.yaml")]
