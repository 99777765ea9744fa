"""Calibrating the trained difficulty network, so that it gives the probability of failing a note, and star ratings.

The network is trained with a separate offset for each person, which is then discarded. So its raw outputs say only how
much harder one note is than another, and calibration restores their absolute level.

The outputs are (notes, 2, heads): each head's value at MIDDLE_SKILL, and its slope with the player's skill. The FAIL
head is the log odds of failing a note, and the AIM head is the log aim error. The corpus is the training set, with a
row for each note in each record: one replay of a level, or a table of failure counts for it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ghostplay import Floats, Table
from ghostplay_demand.network import AIM, FAIL, MIDDLE_SKILL, forward, heads_at_skill
from ghostplay_demand.rating import fit_rating
from ghostplay_demand.training.corpus import Corpus, group_means
from ghostplay_demand.training.tables import RatedLevel
from ghostplay_demand.weights import DemandWeights

_NEWTON_STEPS = 30
_LINE_PENALTY = 0.1


def calibrate(arrays: Mapping[str, Floats], corpus: Corpus, rated_levels: Sequence[RatedLevel]) -> DemandWeights:
    """Return a model with the network's weights, `arrays`, and these calibration arrays added.

    - "usual": the mean output, which is subtracted from every output
    - "failing": the intercept and slope of the log odds of failing an average note, against the player's skill
    - "audience": the intercept and slope of the skill of a level's players, against the level's mean FAIL head

    They are fitted to the corpus's replays, or to the whole corpus if it has none. If there are `rated_levels`, whose
    stars are known, a regression for the star rating is added too.
    """
    outputs = forward(corpus.features, arrays)
    is_used = corpus.is_replay if corpus.is_replay.any() else ~corpus.is_replay
    mean_output = outputs[is_used].mean(axis=0)
    outputs = outputs - mean_output
    # Each row's player's skill, from the points that they lost, allowing for how hard their notes were to aim at
    skills = corpus.skills(outputs[:, 0, AIM])
    log_odds = heads_at_skill(outputs, skills)[is_used, FAIL]
    failure_line = _fit_failure_log_odds(log_odds, skills[is_used], corpus.outcomes[is_used])

    _, record_ids = np.unique(corpus.record_ids[is_used], return_inverse=True)
    record_difficulties = group_means(record_ids, outputs[is_used, 0, FAIL])
    record_skills = group_means(record_ids, skills[is_used])
    skill_line = _fit_line(record_difficulties, record_skills)

    model = DemandWeights({**arrays, "usual": mean_output, "failing": failure_line, "audience": skill_line})
    if not rated_levels:
        return model
    summaries = np.array([model.level_summary(level.times_s, level.features) for level in rated_levels])
    ratings = np.array([level.ratings for level in rated_levels])
    return DemandWeights({**model.arrays, **fit_rating(summaries, ratings)})


def _fit_failure_log_odds(offsets: Floats, skills: Floats, outcomes: Table) -> Floats:
    """Fit a binomial logistic regression of failures on skill, by Newton's method, and return its intercept and slope.

    `offsets` are the network's log odds, which are added to the regression's. `outcomes` has each row's number of
    `plays`, and how many of them `failed`.
    """
    inputs = np.column_stack([np.ones(len(skills)), skills - MIDDLE_SKILL])
    plays = outcomes["plays"].astype(float)
    failed = outcomes["failed"].astype(float)
    coefficients = np.array([np.log((failed.sum() + 1) / (plays.sum() + 2)), 0.0])
    penalty = np.diag([1e-6, 1.0])  # L2, in effect only on the slope
    for _ in range(_NEWTON_STEPS):
        probabilities = (1 + np.tanh((offsets + inputs @ coefficients) / 2)) / 2  # the sigmoid, without overflow
        gradient = inputs.T @ (failed - plays * probabilities) - penalty @ coefficients
        hessian = inputs.T * (plays * probabilities * (1 - probabilities)) @ inputs + penalty
        coefficients += np.linalg.solve(hessian, gradient).clip(-1, 1)
    return coefficients


def _fit_line(x: Floats, y: Floats) -> Floats:
    """Return a line's intercept and slope by ridge regression, so that the slope is near 0 if x hardly varies."""
    slope = ((x - x.mean()) * y).sum() / (((x - x.mean()) ** 2).sum() + _LINE_PENALTY)
    return np.array([y.mean() - slope * x.mean(), slope])
