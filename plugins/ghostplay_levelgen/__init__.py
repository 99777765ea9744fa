"""Designers, which make levels from songs. They are reached by their registered names; the modules are private."""

from pathlib import Path

from ghostplay import Offer, hookimpl

_EXTRA = "ghostplay[audio]"


@hookimpl
def ghostplay_designers() -> list[Offer]:
    phrases = f"{__name__}.phrases.designer:Phrases"
    return [
        Offer("phrases", phrases, "Writes in phrases that flow, and repeats with the music", extra=_EXTRA),
        Offer("gru", f"{__name__}.gru.designer:Gru", "Goes on from chord to chord as it has learned to", extra=_EXTRA),
        Offer("curves", f"{__name__}.curves:Curves", "Follows curves for height, side and two angles", extra=_EXTRA),
    ]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    gru, moments = f"{__name__}.gru.trainer:GruTrainer", f"{__name__}.audio.trainer:MomentsTrainer"
    return [
        Offer("gru", gru, "Trains the gru designer on a folder of maps", extra="ghostplay[torch]"),
        Offer("moments", moments, "Learns where in a song mappers put notes", extra=_EXTRA),
    ]


@hookimpl
def ghostplay_registries() -> list[Path]:
    return [Path(__file__).with_name("registry.yaml")]
