"""BEAMS: keep the whole body clear of lasers. It is reached by its registered names; its modules are private."""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "beams"


@hookimpl
def ghostplay_games() -> list[Offer]:
    return [Offer(GAME, f"{__name__}.game:Beams", "Lasers to dodge with the whole body, in our own format")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    return [Offer("rules", f"{__name__}.simulator:Rules", "Each laser that touches no limb is a point", game=GAME)]


@hookimpl
def ghostplay_registries() -> list[Path]:
    return [Path(__file__).with_name("registry.yaml")]
