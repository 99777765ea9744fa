"""The demand model: a small neural network, trained on human plays, that predicts how hard each strike is.

A strike is a note to hit, described in terms that fit any game. Its demand is the chance that a person misses it or
cuts it badly, together with its effect on their aim and on the size of their swing.

Start at model.py. swings.py groups strikes into swings, features.py describes each strike in numbers, and network.py
evaluates them. causes.py explains a prediction, and rating.py estimates stars. training/ needs PyTorch; the rest does
not. These modules are private. docs/researchers/demand.md has the model card.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_difficulty_models() -> list[Offer]:
    """Register the difficulty model `demand`."""
    summary = "Predicts misses, their causes and stars; trained on human plays"
    return [Offer("demand", f"{__name__}.model:Demand", summary)]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    """Register the trainer `demand`."""
    target = f"{__name__}.training.trainer:DemandTrainer"
    return [Offer("demand", target, "Trains the difficulty model on human plays", extra="ghostplay[torch]")]
