"""Setting a trained network's outputs on the scales that users see: a chance of failing, and stars."""

from collections.abc import Mapping, Sequence

import numpy as np

from ghostplay import Floats, Table
from ghostplay_demand.network import AIM, FAIL, MIDDLE_SKILL, heads_at, outputs_of
from ghostplay_demand.stars import fit_rating
from ghostplay_demand.training.corpus import Corpus, means_by
from ghostplay_demand.training.sheets import RatedLevel
from ghostplay_demand.weights import DemandWeights

_NEWTON_STEPS = 30


def scaled(weights: Mapping[str, Floats], corpus: Corpus, rated: Sequence[RatedLevel]) -> DemandWeights:
    """The model of these weights. Its scales are those of the people who sent replays, if any did."""
    outputs = outputs_of(corpus.features, weights)
    rows = corpus.is_replay if corpus.is_replay.any() else ~corpus.is_replay
    usual = outputs[rows].mean(axis=0)
    outputs = outputs - usual
    skills = corpus.skills(outputs[:, 0, AIM])
    failing = _failing(heads_at(outputs, skills)[rows, FAIL], skills[rows], corpus.outcomes[rows])
    records = np.unique(corpus.records[rows], return_inverse=True)[1]
    audience = _line(means_by(records, outputs[rows, 0, FAIL]), means_by(records, skills[rows]))
    model = DemandWeights({**weights, "usual": usual, "failing": failing, "audience": audience})
    if not rated:
        return model
    summaries = [model.rating_summary(level.times_s, level.features) for level in rated]
    return DemandWeights({**model.arrays, **fit_rating(np.array(summaries), np.array([one.ratings for one in rated]))})


def _failing(log_odds: Floats, skills: Floats, outcomes: Table) -> Floats:
    """Logistic regression of the failures on skill, on top of the network's log odds, by Newton's method."""
    inputs = np.column_stack([np.ones(len(skills)), skills - MIDDLE_SKILL])
    plays, failed = outcomes["plays"].astype(float), outcomes["failed"].astype(float)
    line, ridge = np.array([np.log((failed.sum() + 1) / (plays.sum() + 2)), 0.0]), np.diag([1e-6, 1.0])
    for _ in range(_NEWTON_STEPS):
        chances = (1 + np.tanh((log_odds + inputs @ line) / 2)) / 2
        curvature = inputs.T * (plays * chances * (1 - chances)) @ inputs + ridge
        line += np.linalg.solve(curvature, inputs.T @ (failed - plays * chances) - ridge @ line).clip(-1, 1)
    return line


def _line(x: Floats, y: Floats) -> Floats:
    """The intercept and slope by least squares. Where x hardly varies, the slope is near 0."""
    slope = ((x - x.mean()) * y).sum() / (((x - x.mean()) ** 2).sum() + 0.1)
    return np.array([y.mean() - slope * x.mean(), slope])
