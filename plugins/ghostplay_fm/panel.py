"""A regression of people's losses on those of the simulated players, with an effect for each player and level."""

import numpy as np
from attrs import frozen

from ghostplay import Learned, Predictor, Scores, within
from ghostplay_fm.names import Array, pairs_of, rows_of

_SWEEPS = 40
_ON_THE_PANEL = 0.5  # the share of the simulated levels that a player must have played
_FIRST_PENALTY, _TINY = 2.0, 1e-9


@frozen(kw_only=True)
class Panel(Predictor):
    """It works on the logarithm of the lost points, as a hard level multiplies everyone's losses.

    A level that nobody has played is known by the panel: the simulated players who played most levels. A person's own
    simulated score, such as a clone's, counts too.
    """

    takes_rating = True

    least_loss: float = within(0.01, 1e-4, 1)  # added to every loss, so that a perfect score has a logarithm
    shrinkage: float = within(1.0, 1e-6, 1e6)  # of the panel's weights, as so many more rows at zero

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        real, model = scores[~scores.simulated], self._simulated(scores[scores.simulated])
        players, who = np.unique(real.players, return_inverse=True)
        levels, where = np.unique(real.levels, return_inverse=True)
        features, losses = _features(model, real.players, real.levels), self._log_losses(real.accuracy)
        by_player, by_level, noise = _Effects(who), _Effects(where), max(float(losses.var()), _TINY)
        penalties = np.diag(np.r_[_TINY, np.full(features.shape[1] - 1, self.shrinkage)])
        for _ in range(_SWEEPS):
            # A level's rows share its effect, so they count for less than as many levels would.
            apart, left = by_level.apart(features), by_level.apart(losses[:, None] - by_player.of_rows[:, None])
            weights = np.linalg.solve(apart.T @ apart + penalties, apart.T @ left[:, 0])
            rest = losses - features @ weights
            by_level.fit(rest - by_player.of_rows, noise)
            by_player.fit(rest - by_level.of_rows, noise)
            misses = rest - by_level.of_rows - by_player.of_rows
            noise = max(float(np.mean(misses**2 + by_level.doubts[where] + by_player.doubts[who])), _TINY)
        effects = {"by_player": by_player.expected(), "by_level": by_level.expected()}
        return {**model, **effects, "players": players, "levels": levels, "weights": weights, "noise": np.array(noise)}

    def predict(self, model: Learned, players: Array, levels: Array) -> Array:
        logs = _features(model, players, levels) @ model["weights"] + model["noise"] / 2
        logs += model["by_player"][rows_of(players, model["players"])]
        logs += model["by_level"][rows_of(levels, model["levels"])]
        return np.asarray(1 + self.least_loss - np.exp(logs)).clip(0, 1)

    def _log_losses(self, accuracy: Array) -> Array:
        return np.asarray(np.log(1 + self.least_loss - accuracy))

    def _simulated(self, scores: Scores) -> dict[str, Array]:
        """The panel's standardised losses by level, and everyone else's by pair. Each table ends in zeros."""
        players, who = np.unique(scores.players, return_inverse=True)
        levels, where = np.unique(scores.levels, return_inverse=True)
        pairs, first, same = np.unique(pairs_of(scores.players, scores.levels), return_index=True, return_inverse=True)
        losses = np.bincount(same, self._log_losses(scores.accuracy)) / np.bincount(same)
        who, where = who[first], where[first]
        members = np.flatnonzero(np.bincount(who, minlength=len(players)) > _ON_THE_PANEL * len(levels))
        panel, is_own = np.zeros((len(levels) + 1, len(members))), ~np.isin(who, members)
        for column, member in enumerate(members):
            panel[where[who == member], column] = _standardised(losses[who == member])
        own = np.append(_standardised(losses[is_own]), 0)
        return {"simulated_levels": levels, "panel": panel, "pairs": pairs[is_own], "own": own}


class _Effects:
    """A normal effect for each group of rows, whose spread is learned too (empirical Bayes)."""

    def __init__(self, groups: Array) -> None:
        self._groups, self._counts = groups, np.bincount(groups)
        self._penalty, self._variance = _FIRST_PENALTY, 0.0
        self._means, self.doubts = np.zeros((2, len(self._counts)))

    @property
    def of_rows(self) -> Array:
        return np.asarray(self._means[self._groups])

    def fit(self, values: Array, noise: float) -> None:
        self._means = np.bincount(self._groups, values) / (self._counts + self._penalty)
        self.doubts = noise / (self._counts + self._penalty)
        self._variance = float(np.mean(self._means**2 + self.doubts))
        self._penalty = noise / self._variance

    def apart(self, columns: Array) -> Array:
        """(rows, columns), less as much of each group's mean as leaves the rows independent."""
        means = np.column_stack([np.bincount(self._groups, one) / self._counts for one in columns.T])
        shares = 1 - np.sqrt(self._penalty / (self._counts + self._penalty))
        return np.asarray(columns - (shares[:, None] * means)[self._groups])

    def expected(self) -> Array:
        """The logarithm of each group's mean factor, and then a stranger's."""
        return np.append(self._means + self.doubts / 2, self._variance / 2)


def _features(model: Learned, players: Array, levels: Array) -> Array:
    own = model["own"][rows_of(pairs_of(players, levels), model["pairs"])]
    return np.column_stack([np.ones(len(own)), own, model["panel"][rows_of(levels, model["simulated_levels"])]])


def _standardised(values: Array) -> Array:
    return (values - values.mean()) / max(values.std(), _TINY) if len(values) else values
