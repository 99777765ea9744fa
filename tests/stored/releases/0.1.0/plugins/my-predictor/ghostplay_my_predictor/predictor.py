import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ghostplay import Floats, Learned, Predictor, Scores, within


@frozen
class MyPredictor(Predictor):
    """Add an offset for the player and one for the level to the mean. Fields are settings: --set my-predictor.shrinkage=3."""

    shrinkage: float = within(1.0, 0, 1000)  # each offset is taken over this many more rows, at zero

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        real = scores[~scores.simulated]
        model = {"mean": np.array(real.accuracy.mean())}  # only arrays, as a model is saved without pickle
        model["players"], model["player_offsets"] = self._offsets(real.players, real.accuracy - model["mean"])
        # Simulated rows count here too, so a level that nobody has played still gets an offset.
        _, sources = np.unique(np.char.add(scores.players, scores.simulated.astype(str)), return_inverse=True)
        usual = np.bincount(sources, scores.accuracy) / np.bincount(sources)
        model["levels"], model["level_offsets"] = self._offsets(scores.levels, scores.accuracy - usual[sources])
        return model

    def predict(self, model: Learned, players: NDArray[np.str_], levels: NDArray[np.str_]) -> Floats:
        by_player = dict(zip(model["players"], model["player_offsets"], strict=True))
        by_level = dict(zip(model["levels"], model["level_offsets"], strict=True))
        offsets = [by_player.get(one, 0) + by_level.get(level, 0) for one, level in zip(players, levels, strict=True)]
        return np.clip(model["mean"] + np.array(offsets), 0, 1)

    def _offsets(self, names: NDArray[np.str_], gaps: Floats) -> tuple[NDArray[np.str_], Floats]:
        unique, rows = np.unique(names, return_inverse=True)
        return unique, np.bincount(rows, gaps) / (np.bincount(rows) + self.shrinkage)
