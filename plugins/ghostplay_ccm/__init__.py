"""The Robo-Saber paper's learned player, by Categorical Codebook Matching. It knows no game, only object streams.

It is reached by its registered names; its modules are private.
"""

from pathlib import Path

from ghostplay import Offer, hookimpl

_EXTRA = "ghostplay[torch]"


@hookimpl
def ghostplay_generators() -> list[Offer]:
    return [Offer("ccm", f"{__name__}.generator:Ccm", "Plays as it has learned to, in a given style", extra=_EXTRA)]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    return [
        Offer("ccm", f"{__name__}.training.player:CcmTrainer", "Trains the ccm generator", extra=_EXTRA),
        Offer("ccm-oracle", f"{__name__}.training.oracle:OracleTrainer", "Learns to tell players apart", extra=_EXTRA),
    ]


@hookimpl
def ghostplay_registries() -> list[Path]:
    return [Path(__file__).with_name("registry.yaml")]
