"""Synth Riders: touch orbs and ride rails. It is reached by its registered names; its modules are private."""

from pathlib import Path

from ghostplay import Offer, hookimpl

GAME = "synthriders"


@hookimpl
def ghostplay_games() -> list[Offer]:
    return [Offer(GAME, f"{__name__}.game:SynthRiders", "Synth Riders, from the editor's .synth files")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    return [Offer("rules", f"{__name__}.simulator:Rules", "Notes, rails and walls, in Rhythm or Force mode", game=GAME)]


@hookimpl
def ghostplay_registries() -> list[Path]:
    return [Path(__file__).with_name("registry.yaml")]
