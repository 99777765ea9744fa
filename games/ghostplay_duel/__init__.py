"""A sword duel against an opponent who reacts to the player.

It follows "Touché: Data-Driven Interactive Sword Fighting in Virtual Reality", by Dehesa, Vidler, Lutteroth and
Padget. Start with opponent.py for what a designer sets, then simulator.py and state.py. `kernels` plays each tick,
`fencer` animates the opponent, and `training` learns its defence. These modules are private: use the game by its
registered names.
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
