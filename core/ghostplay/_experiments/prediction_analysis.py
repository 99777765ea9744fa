"""Cross-validating score predictors on an experiment's results, as in questions 4 and 6 of the Robo-Saber paper.

A predictor is a model of people's scores that can also learn from simulated scores. A variant is one combination of the
settings that the experiment compares. Reference players are extra simulated players who play every level, once with
each tracker (the part that turns planned motion into actual motion).
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ghostplay._experiments.estimates import Scatter, compare_scores, estimate_change
from ghostplay._experiments.plan import Plan
from ghostplay._experiments.store import Store
from ghostplay._prediction.cross_validation import cross_validate
from ghostplay._types.scores import Scores
from ghostplay._util.arrays import Floats


class _Trial(NamedTuple):
    """One cross-validation to run: a predictor, with the simulated scores that it may learn from."""

    label: str  # its name in the summary
    predictor: str  # the predictor's registered name
    personal: Scores  # the scores of simulated players who each imitate one real person
    references: Scores  # the scores of other simulated players, which the predictor sees on every level


def evaluate_predictors(
    plan: Plan, store: Store, measure: str, real_scores: Scores | None
) -> Iterator[tuple[dict[str, Any], Scatter]]:
    """Cross-validate each predictor with each variant's simulated scores.

    The real scores, which are to be predicted, come from the first of these that exists: a variant that the experiment
    designates to stand in for people (`plan.stand_ins`), the table `real_scores`, or people's replays. Nothing is
    yielded if the experiment has no `prediction` key, or if no real score is of a level that was simulated.

    Args:
        plan: The experiment.
        store: The experiment's results. The column `real_share` holds the scores recorded in people's replays.
        measure: The column of the results to use as the score.
        real_scores: A table of people's scores, if the experiment has one.

    Yields:
        Each trial's entry for the summary, and its predicted and real scores. The entry's `change` is the difference in
            squared error from the variant's first trial.
    """
    settings = plan.experiment.prediction
    if settings is None:
        return
    if plan.stand_ins:
        real = store.mean_scores(measure, plan.stand_ins[0])
    else:
        real = real_scores or store.mean_scores("real_share", 0)
    real = real[np.isin(real.levels, store.mean_scores(measure, 0).levels)]  # a table may have other levels too
    if not len(real):
        return
    reference_groups = _group_references(plan, store.mean_scores(measure, variant=None, simulated=True))
    variant_indices = [index for index in range(len(plan.variants)) if index not in plan.stand_ins]
    for index in variant_indices:
        variant_name = plan.variants[index].name
        simulated = store.mean_scores(measure, index, simulated=True)
        baseline_errors: Floats | None = None
        for trial in _list_trials(settings.predictors, real, simulated, reference_groups):
            predictor = plan.factories[index].component("predictor", trial.predictor)
            predicted, actual = cross_validate(predictor, real, trial.personal, trial.references, folds=settings.folds)
            errors = np.square(predicted - actual)
            change = None if baseline_errors is None else estimate_change((errors - baseline_errors).tolist())
            if baseline_errors is None:
                baseline_errors = errors
            title = trial.label if len(variant_indices) == 1 else f"{trial.label}\n{variant_name}"
            scatter = Scatter(title, predicted, actual)
            entry = {"variant": variant_name, "predictor": trial.label, **compare_scores(scatter), "change": change}
            yield entry, scatter


def _group_references(plan: Plan, references: Scores) -> dict[str, Scores]:
    """Return the reference players' scores by tracker. With several trackers, one more group holds all the scores."""
    groups = {
        tracker: references[np.isin(references.players, list(agents))] for tracker, agents in plan.references.items()
    }
    if len(groups) > 1:
        groups[" and ".join(groups)] = references
    return groups


def _list_trials(
    predictors: Sequence[str], real: Scores, simulated: Scores, reference_groups: Mapping[str, Scores]
) -> list[_Trial]:
    """List a trial for each predictor, and extra trials for the first one.

    A simulated player who has a real player's name imitates that person, so their scores are `personal`. The first
    predictor is also tried with no simulated scores, and with each of `reference_groups` added. The predictor
    "simulation" gets no such extra trials, as it only repeats simulated scores.
    """
    is_personal = np.isin(simulated.players, real.players)
    personal = simulated[is_personal]
    others = simulated[~is_personal]
    trials = [_Trial(name, name, personal, others) for name in predictors]
    if predictors and predictors[0] != "simulation":
        name = predictors[0]
        trials.append(_Trial(f"{name}, no simulated rows", name, real[:0], real[:0]))
        for group, rows in reference_groups.items():
            trials.append(_Trial(f"{name}, with {group} references", name, personal, Scores.join([others, rows])))
    return trials
