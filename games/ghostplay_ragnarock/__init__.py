"""Ragnarock: four drums and two hammers. It is reached by its registered names; its modules are private."""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "ragnarock"


@hookimpl
def ghostplay_games() -> list[Offer]:
    return [Offer(GAME, f"{__name__}.game:Ragnarock", "Ragnarock maps, by rules that are partly assumed")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    return [Offer("rules", f"{__name__}.simulator:Rules", "Timing windows, charges and the ship's distance", game=GAME)]


@hookimpl
def ghostplay_registries() -> list[Path]:
    return [Path(__file__).with_name("registry.yaml")]
