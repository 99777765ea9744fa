"""The Robo-Saber paper's learned player, which uses Categorical Codebook Matching (CCM; Starke et al., 2024).

It works with any game, as it sees only streams of coming objects. Use it by its registered names: all its modules are
private.

Start reading at `generator`, which plays. `network` holds the models, and `training` trains them. `errors` and `head`
add the human traits that the network does not learn.
"""

from pathlib import Path

from ghostplay import Offer, hookimpl

_EXTRA = "ghostplay[torch]"


@hookimpl
def ghostplay_generators() -> list[Offer]:
    """Offer the generator `ccm`."""
    return [Offer("ccm", f"{__name__}.generator:Ccm", "A neural network that plays in a given style", extra=_EXTRA)]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    """Offer the trainers `ccm` and `ccm-oracle`."""
    return [
        Offer("ccm", f"{__name__}.training.generator:CcmTrainer", "Trains the ccm generator", extra=_EXTRA),
        Offer("ccm-oracle", f"{__name__}.training.oracle:OracleTrainer", "Trains a player classifier", extra=_EXTRA),
    ]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Add the players' settings and the training presets to the registry."""
    return [Path(__file__).with_name("registry.yaml")]
