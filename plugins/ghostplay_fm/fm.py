"""A factorization machine that predicts a player's accuracy (score / maximum score) on a level.

It follows appendix F of the Robo-Saber paper, with the hyperparameters of its table 1. Each score has three one-hot
features: its player, its level, and its source, which is real or simulated. The parameters are one table, with a row
for each feature that holds its linear weight and then its embedding.
"""

from typing import Any, NamedTuple

import numpy as np
import torch
from attrs import frozen
from torch import Tensor

from ghostplay import Learned, Predictor, Scores, within
from ghostplay.learning import train_loop
from ghostplay_fm.linear import fit_ridge, select_penalties
from ghostplay_fm.lookup import Array, find_indices

_VALIDATE_EVERY = 50  # steps
_FOLDS = 5  # of the real scores
_INITIAL_STD = 0.05
_SOURCE_COUNT = 2
_SOURCE_COLUMN = 2


class _Examples(NamedTuple):
    """Scores to train or validate on."""

    features: Array  # (scores, 3): the player's, the level's and the source's index in the parameter table
    targets: Array  # (scores,): standardised accuracy


@frozen(kw_only=True)
class Fm(Predictor):
    """A factorization machine over players, levels, and whether a score is simulated.

    A player or a level that was not in the training data has parameters of zero. Dropout zeroes parameters at random
    during training, so the model learns to predict without them.
    """

    size: int = within(16, 1, 1024)  # the length of each embedding
    batch: int = within(512, 1, 1e6)  # scores per step
    dropout: float = within(0.5, 0, 0.99)
    learning_rate: float = within(3e-4, 0, 1)
    weight_decay: float = within(0.1, 0, 1e3)
    most_steps: int = within(20_000, 0, 1e9)  # the maximum number of training steps
    patience: int = within(500, 1, 1e9)  # steps without a gain on held-out scores
    # Start from a ridge regression, which the paper does not. From zero, training overfits the rare levels before it
    # has learned the players.
    warm_start: bool = True

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        """Find the number of steps by early stopping, and then train again on all scores.

        The real scores are divided into folds. The first fold is the validation set for early stopping. With
        `warm_start`, cross-validation over all folds also picks the L2 penalties of the ridge regression.

        Returns:
            The sorted `players` and `levels`, the parameter `table`, the number of `steps`, and as `scale` the mean and
                standard deviation of real accuracy.
        """
        names = {"players": np.unique(scores.players), "levels": np.unique(scores.levels)}
        features = _encode_features(names, scores.players, scores.levels, scores.simulated)
        targets = _standardise_by_source(scores)
        initial = self._initial_parameters(len(names["players"]), len(names["levels"]), rng)
        folds = np.array_split(rng.permutation(np.flatnonzero(~scores.simulated)), _FOLDS)
        penalties = select_penalties(features, targets, len(initial), folds) if self.warm_start else None

        train = _Examples(np.delete(features, folds[0], axis=0), np.delete(targets, folds[0]))
        validation = _Examples(features[folds[0]], targets[folds[0]])
        steps = self._find_best_steps(_Trainer(self, initial, train, penalties, rng), validation)

        trainer = _Trainer(self, initial, _Examples(features, targets), penalties, rng)
        trainer.take_steps(steps)
        real_accuracy = scores.accuracy[~scores.simulated]
        scale = np.array([real_accuracy.mean(), real_accuracy.std()])
        return {**names, "scale": scale, "table": trainer.table, "steps": np.array(steps)}

    def predict(self, model: Learned, players: Array, levels: Array) -> Array:
        """Return the predicted real accuracy for each (player, level) pair."""
        features = _encode_features(model, players, levels, np.zeros(len(players), bool))
        mean, std = model["scale"]
        return np.asarray(mean + std * _forward(model["table"][features])).clip(0, 1)

    def _initial_parameters(self, player_count: int, level_count: int, rng: np.random.Generator) -> Array:
        """Return a table with random embeddings. The weights, and the unknown player's and level's rows, are zero."""
        unknown_player = player_count
        unknown_level = unknown_player + 1 + level_count
        table = rng.normal(0, _INITIAL_STD, (unknown_level + 1 + _SOURCE_COUNT, 1 + self.size))
        table[:, 0] = 0
        table[[unknown_player, unknown_level]] = 0
        return table

    def _find_best_steps(self, trainer: "_Trainer", validation: _Examples) -> int:
        """Train until the validation error stops falling, and return the step at which it was lowest."""
        best_step = 0
        best_error = np.inf
        for step in range(0, self.most_steps + 1, _VALIDATE_EVERY):
            error = np.square(_forward(trainer.table[validation.features]) - validation.targets).mean()
            if error < best_error:
                best_step = step
                best_error = error
            elif step - best_step >= self.patience:
                break
            if len(trainer.examples.targets):
                trainer.take_steps(_VALIDATE_EVERY)
        return best_step


class _Trainer(torch.nn.Module):
    """Minimises the squared error with AdamW.

    The parameter table is the sum of a fixed part and a learned part, which starts at `initial`. Dropout applies only
    to the learned part. If `penalties` are given, the fixed part holds the linear weights of a ridge regression with
    those L2 penalties for the player, the level and the source. Otherwise the fixed part is zero.
    """

    def __init__(
        self,
        settings: Fm,
        initial: Array,
        examples: _Examples,
        penalties: tuple[float, ...] | None,
        rng: np.random.Generator,
    ) -> None:
        super().__init__()
        self._settings = settings
        self._rng = rng
        self._fixed = np.zeros(initial.shape)
        if penalties:
            self._fixed[:, 0] = fit_ridge(examples.features, examples.targets, len(initial), penalties)
        residuals = examples.targets - _forward(self._fixed[examples.features])
        self.examples = _Examples(examples.features, residuals.astype(np.float32))
        self._learned = torch.nn.Parameter(torch.tensor(initial, dtype=torch.float32))
        self._optimiser = torch.optim.AdamW([self._learned], settings.learning_rate, weight_decay=settings.weight_decay)

    @property
    def table(self) -> Array:
        """The whole parameter table, (features, 1 + size)."""
        return np.asarray(self._fixed + self._learned.detach().numpy())

    def take_steps(self, steps: int) -> None:
        """Take some steps, each on a random batch."""
        list(train_loop(None, self, [self._optimiser], self._loss, steps=steps, report_every=_VALIDATE_EVERY))

    def _loss(self, step: int) -> Tensor:
        """Return the mean squared error on a random batch, with dropout."""
        keep_probability = 1 - self._settings.dropout
        row_count = len(self.examples.targets)
        batch = self._rng.choice(row_count, min(self._settings.batch, row_count), replace=False)
        features = torch.as_tensor(self.examples.features[batch])
        targets = torch.as_tensor(self.examples.targets[batch])
        parameters = torch.nn.functional.embedding(features, self._learned)
        mask = (self._rng.random(parameters.shape, np.float32) < keep_probability) / np.float32(keep_probability)
        mask[:, _SOURCE_COLUMN] = 1  # never drop the source, whose weight serves as the global bias
        return torch.square(_forward(parameters * torch.as_tensor(mask)) - targets).mean()


def _standardise_by_source(scores: Scores) -> Array:
    """Return the z-scores of real and of simulated accuracy separately, as a simulator may have a scale of its own."""
    targets = scores.accuracy.copy()
    for mask in scores.simulated, ~scores.simulated:
        if mask.any():
            targets[mask] = (targets[mask] - targets[mask].mean()) / max(targets[mask].std(), 1e-9)
    return targets


def _encode_features(names: Learned, players: Array, levels: Array, simulated: Array) -> Array:
    """Return each score's three indices in the parameter table, as (scores, 3).

    The table's order is: the players, an unknown player, the levels, an unknown level, and the two sources.
    """
    level_offset = len(names["players"]) + 1
    source_offset = level_offset + len(names["levels"]) + 1
    player_indices = find_indices(players, names["players"])
    level_indices = find_indices(levels, names["levels"])
    return np.column_stack([player_indices, level_offset + level_indices, source_offset + simulated])


def _forward(parameters: Tensor | Array) -> Any:
    """Return the prediction for each score, given its features' parameters as (scores, 3, 1 + size).

    It is the sum of the linear weights and of the embeddings' pairwise dot products (the paper's equation 14).
    """
    player = parameters[:, 0, 1:]
    level = parameters[:, 1, 1:]
    source = parameters[:, _SOURCE_COLUMN, 1:]
    return parameters[..., 0].sum(1) + (player * level + (player + level) * source).sum(1)
