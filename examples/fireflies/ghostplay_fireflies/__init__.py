"""The plugin's hooks. Keep imports light here, as Ghostplay loads this module for every command."""

from pathlib import Path

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_games() -> list[Offer]:
    """Offer the game."""
    return [Offer("fireflies", "ghostplay_fireflies.game:FirefliesGame", "Catch fireflies that avoid your nets")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    """Offer the game's rules."""
    return [Offer("rules", "ghostplay_fireflies.game:Rules", "The nearer the net, the more points", game="fireflies")]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Add the registry that makes those rules the game's default."""
    return [Path(__file__).with_name("registry.yaml")]
