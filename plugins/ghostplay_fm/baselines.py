"""What a predictor has to beat."""

import numpy as np
from attrs import field, frozen, validators

from ghostplay import ConfigError, Learned, Predictor, Scores
from ghostplay_fm.names import Array, means_by, pairs_of, rows_of


@frozen(kw_only=True)
class Mean(Predictor):
    """It ignores the level, and simulated rows."""

    shrinkage: float = field(default=1.0, validator=validators.ge(0))  # this many more scores at everyone's mean

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        real = scores[~scores.simulated]
        players, means = means_by(real.players, real.accuracy, float(real.accuracy.mean()), self.shrinkage)
        return {"players": players, "means": means}

    def predict(self, model: Learned, players: Array, levels: Array) -> Array:
        return np.asarray(model["means"][rows_of(players, model["players"])])


@frozen
class Simulation(Predictor):
    """The player's own simulated score on the level; failing that, anyone's; failing that, on any level."""

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        own = scores[scores.simulated]
        if not len(own):
            raise ConfigError("the predictor 'simulation' needs simulated rows; give it the table's maps")
        levels, by_level = means_by(own.levels, own.accuracy, float(own.accuracy.mean()))
        pairs, by_pair = means_by(pairs_of(own.players, own.levels), own.accuracy, 0.0)
        return {"levels": levels, "by_level": by_level, "pairs": pairs, "by_pair": by_pair}

    def predict(self, model: Learned, players: Array, levels: Array) -> Array:
        rows, anyones = rows_of(pairs_of(players, levels), model["pairs"]), rows_of(levels, model["levels"])
        return np.where(rows < len(model["pairs"]), model["by_pair"][rows], model["by_level"][anyones])
