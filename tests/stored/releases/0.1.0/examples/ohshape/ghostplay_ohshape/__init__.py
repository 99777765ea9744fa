"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from pathlib import Path

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_games() -> list[Offer]:
    return [
        Offer("ohshape", "ghostplay_ohshape.game:OhShape", "OhShape: fit through walls, punch, dodge and catch coins")
    ]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    return [Offer("rules", "ghostplay_ohshape.rules:Rules", "Poses, punches, dodges and coins", game="ohshape")]


@hookimpl
def ghostplay_registries() -> list[Path]:
    return [Path(__file__).with_name("registry.yaml")]
