"""The two baselines that a predictor of players' scores on levels should beat.

They learn from rows of (player, level, accuracy), each made by either a real person or a simulated player.
"""

import numpy as np
from attrs import field, frozen, validators

from ghostplay import ConfigError, Learned, Predictor, Scores
from ghostplay_fm.lookup import Array, find_indices, group_means, pair_names


@frozen(kw_only=True)
class Mean(Predictor):
    """Predicts each player's mean real score, shrunk towards everyone's, whatever the level."""

    shrinkage: float = field(default=1.0, validator=validators.ge(0))  # the weight of the overall mean, in scores

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        """Average each player's real scores."""
        real = scores[~scores.simulated]
        players, means = group_means(real.players, real.accuracy, float(real.accuracy.mean()), self.shrinkage)
        return {"players": players, "means": means}

    def predict(self, model: Learned, players: Array, levels: Array) -> Array:
        """Look up each player's mean. An unknown player gets everyone's."""
        return np.asarray(model["means"][find_indices(players, model["players"])])


@frozen
class Simulation(Predictor):
    """Predicts the simulated score as it is."""

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        """Average the simulated scores by level, and by player and level."""
        simulated = scores[scores.simulated]
        if not len(simulated):
            raise ConfigError("the predictor 'simulation' needs simulated rows; give it the table's maps")
        levels, level_means = group_means(simulated.levels, simulated.accuracy, float(simulated.accuracy.mean()))
        pairs, pair_means = group_means(pair_names(simulated.players, simulated.levels), simulated.accuracy, 0.0)
        return {"levels": levels, "by_level": level_means, "pairs": pairs, "by_pair": pair_means}

    def predict(self, model: Learned, players: Array, levels: Array) -> Array:
        """Return the player's simulated score on the level, or else the level's mean, or else the overall mean."""
        pair_indices = find_indices(pair_names(players, levels), model["pairs"])
        level_indices = find_indices(levels, model["levels"])
        is_known_pair = pair_indices < len(model["pairs"])
        return np.where(is_known_pair, model["by_pair"][pair_indices], model["by_level"][level_indices])
