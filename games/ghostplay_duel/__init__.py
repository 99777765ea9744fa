"""A sword duel against an opponent who reacts to the player.

It follows "Touché: Data-Driven Interactive Sword Fighting in Virtual Reality", by Dehesa, Vidler, Lutteroth and Padget.
Start with opponent.py for the opponent's settings, then simulator.py and state.py. `kernels` is the compiled code that
simulates each 1/60 s, `fencer` animates the opponent, and `training` fits the network with which it blocks.

These modules are private: use the game by its registered names. An Offer is such a name, with the import path of its
class and a summary.
"""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "duel"


@hookimpl
def ghostplay_games() -> list[Offer]:
    """Register the game."""
    return [Offer(GAME, f"{__name__}.game:Duel", "Two-handed swords against opponents who react, after Touché")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    """Register the game's rules."""
    return [Offer("rules", f"{__name__}.simulator:Rules", "The opponent, and swept blades and bodies", game=GAME)]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    """Register the trainer of the opponent's defence."""
    target = f"{__name__}.training.trainer:DefenceTrainer"
    return [Offer("defence", target, "Learns a duel's defence from recorded fencers", extra="ghostplay[torch]")]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Register the game's defaults and its players' settings."""
    return [Path(__file__).with_name("registry.yaml")]
