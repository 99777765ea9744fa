"""A sword duel with an opponent who answers. It is reached by its registered names; its modules are private."""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "duel"


@hookimpl
def ghostplay_games() -> list[Offer]:
    return [Offer(GAME, f"{__name__}.game:Duel", "Two-handed swords against opponents who answer, after Touché")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    return [Offer("rules", f"{__name__}.simulator:Rules", "The opponent, and swept blades and bodies", game=GAME)]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    target, summary = f"{__name__}.training.trainer:DefenceTrainer", "Learns a duel's defence from recorded fencers"
    return [Offer("defence", target, summary, extra="ghostplay[torch]")]


@hookimpl
def ghostplay_registries() -> list[Path]:
    return [Path(__file__).with_name("registry.yaml")]
