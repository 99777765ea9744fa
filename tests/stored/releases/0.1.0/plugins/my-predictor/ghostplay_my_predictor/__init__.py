"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_predictors() -> list[Offer]:
    return [Offer("my-predictor", "ghostplay_my_predictor.predictor:MyPredictor", "The player's mean, moved by the level's")]
