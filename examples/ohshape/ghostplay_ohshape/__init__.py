"""OhShape, a game in which the player fits through poses in walls, punches, dodges and catches coins.

Start with game.py. Keep imports light here: Ghostplay loads this module for every command.
"""

from pathlib import Path

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_games() -> list[Offer]:
    """Register the game."""
    summary = "OhShape: fit through walls, punch, dodge and catch coins"
    return [Offer("ohshape", "ghostplay_ohshape.game:OhShape", summary)]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    """Register the game's rules."""
    return [Offer("rules", "ghostplay_ohshape.rules:Rules", "Poses, punches, dodges and coins", game="ohshape")]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Register the game's defaults and its players' settings."""
    return [Path(__file__).with_name("registry.yaml")]
