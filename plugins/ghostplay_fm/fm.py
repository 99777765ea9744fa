"""The factorization machine of the Robo-Saber paper's appendix F, with the settings of its table 1."""

from typing import Any, NamedTuple

import numpy as np
import torch
from attrs import frozen
from torch import Tensor

from ghostplay import Learned, Predictor, Scores, within
from ghostplay.learning import train_loop
from ghostplay_fm.linear import best_penalties, ridge
from ghostplay_fm.names import Array, rows_of

_CHECK_EVERY = 50  # steps
_FOLDS = 5  # of the real rows; the first finds when to stop
_FIRST_SPREAD = 0.05
_SOURCES = 2  # real and simulated


class Examples(NamedTuple):
    rows: Array  # (rows, 3) indices into the table
    truth: Array


@frozen(kw_only=True)
class Fm(Predictor):
    """A row has three features: its player, its level, and whether it is simulated.

    Each has a weight and an embedding, side by side in one table. A stranger's are zero, as dropout has prepared for.
    """

    size: int = within(16, 1, 1024)
    batch: int = within(512, 1, 1e6)
    dropout: float = within(0.5, 0, 0.99)
    learning_rate: float = within(3e-4, 0, 1)
    weight_decay: float = within(0.1, 0, 1e3)
    most_steps: int = within(20_000, 0, 1e9)
    patience: int = within(500, 1, 1e9)  # steps without a gain on held-out rows
    # Not in the paper. From zero, descent overfits the rare levels before it has learned the players.
    warm_start: bool = True

    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        names = {"players": np.unique(scores.players), "levels": np.unique(scores.levels)}
        examples = Examples(_features(names, scores.players, scores.levels, scores.simulated), _standardised(scores))
        first = rng.normal(0, _FIRST_SPREAD, (sum(map(len, names.values())) + 2 + _SOURCES, 1 + self.size))
        first[:, 0] = first[[len(names["players"]), -1 - _SOURCES]] = 0
        folds = np.array_split(rng.permutation(np.flatnonzero(~scores.simulated)), _FOLDS)
        penalties = best_penalties(*examples, len(first), folds) if self.warm_start else None
        kept = Examples(*(np.delete(column, folds[0], axis=0) for column in examples))
        steps = self._best_steps(
            _Descent(self, first, kept, penalties, rng), Examples(*(c[folds[0]] for c in examples))
        )
        # The rows that were held out are worth learning too, so start again with all of them.
        descent, real = _Descent(self, first, examples, penalties, rng), scores.accuracy[~scores.simulated]
        descent.take(steps)
        return {**names, "scale": np.array([real.mean(), real.std()]), "table": descent.table, "steps": np.array(steps)}

    def predict(self, model: Learned, players: Array, levels: Array) -> Array:
        rows, (mean, spread) = _features(model, players, levels, np.zeros(len(players), bool)), model["scale"]
        return np.asarray(mean + spread * _output(model["table"][rows])).clip(0, 1)

    def _best_steps(self, descent: "_Descent", held_out: Examples) -> int:
        best, least = 0, np.inf
        for step in range(0, self.most_steps + 1, _CHECK_EVERY):
            if (error := np.square(_output(descent.table[held_out.rows]) - held_out.truth).mean()) < least:
                best, least = step, error
            elif step - best >= self.patience:
                break
            descent.take(_CHECK_EVERY if len(descent.examples.rows) else 0)
        return best


class _Descent(torch.nn.Module):
    """With `penalties`, the weights are a ridge regression's plus what is learned, and only that is dropped out."""

    def __init__(
        self,
        settings: Fm,
        first: Array,
        examples: Examples,
        penalties: tuple[float, ...] | None,
        rng: np.random.Generator,
    ) -> None:
        super().__init__()
        self.settings, self.rng, self.base = settings, rng, np.zeros(first.shape)
        if penalties:
            self.base[:, 0] = ridge(*examples, len(first), penalties)
        self.examples = Examples(examples.rows, (examples.truth - _output(self.base[examples.rows])).astype(np.float32))
        self.learned = torch.nn.Parameter(torch.tensor(first, dtype=torch.float32))
        self.optimiser = torch.optim.AdamW([self.learned], settings.learning_rate, weight_decay=settings.weight_decay)

    @property
    def table(self) -> Array:
        return np.asarray(self.base + self.learned.detach().numpy())

    def take(self, steps: int) -> None:
        list(train_loop(None, self, [self.optimiser], self._loss, steps=steps, report_every=_CHECK_EVERY))

    def _loss(self, step: int) -> Tensor:
        keep, count = 1 - self.settings.dropout, len(self.examples.rows)
        batch = self.rng.choice(count, min(self.settings.batch, count), replace=False)
        rows, truth = (torch.as_tensor(column[batch]) for column in self.examples)
        features = torch.nn.functional.embedding(rows, self.learned)
        mask = (self.rng.random(features.shape, np.float32) < keep) / np.float32(keep)
        mask[:, 2] = 1  # the source's weight is the global bias
        return torch.square(_output(features * torch.as_tensor(mask)) - truth).mean()


def _standardised(scores: Scores) -> Array:
    """Each source by itself, as a simulator may have a scale of its own."""
    truth = scores.accuracy.copy()
    for own in scores.simulated, ~scores.simulated:
        if own.any():
            truth[own] = (truth[own] - truth[own].mean()) / max(truth[own].std(), 1e-9)
    return truth


def _features(names: Learned, players: Array, levels: Array, simulated: Array) -> Array:
    """The table has the players, a stranger, the levels, a stranger, and the sources."""
    first_level = len(names["players"]) + 1
    first_source = first_level + len(names["levels"]) + 1
    return np.column_stack(
        [rows_of(players, names["players"]), first_level + rows_of(levels, names["levels"]), first_source + simulated]
    )


def _output(features: Tensor | Array) -> Any:
    """Equation 14, from (rows, 3, 1 + size)."""
    player, level, source = (features[:, column, 1:] for column in range(3))
    return features[..., 0].sum(1) + (player * level + (player + level) * source).sum(1)
