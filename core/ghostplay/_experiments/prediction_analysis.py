"""Cross-validating score predictors on an experiment's results, as in questions 4 and 6 of the Robo-Saber paper."""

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
    """A predictor, with the simulated rows that it gets."""

    label: str
    predictor: str
    personal: Scores  # of the simulated players who stand for real people
    references: Scores  # of the others, which it sees on every level


def evaluate_predictors(
    plan: Plan, store: Store, measure: str, real_scores: Scores | None
) -> Iterator[tuple[dict[str, Any], Scatter]]:
    """Test each predictor with each variant's simulated rows. Yield each trial's entry in the summary, and its points.

    A trial's `change` is that of the squared error, from the variant's first trial.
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
    reference_groups = _group_references(plan, store.mean_scores(measure, None, simulated=True))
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
    """Return the reference players' rows by tracker; and if there are several trackers, also all rows together."""
    groups = {
        tracker: references[np.isin(references.players, list(agents))] for tracker, agents in plan.references.items()
    }
    if len(groups) > 1:
        groups[" and ".join(groups)] = references
    return groups


def _list_trials(
    predictors: Sequence[str], real: Scores, simulated: Scores, reference_groups: Mapping[str, Scores]
) -> list[_Trial]:
    """List a trial for each predictor. The first is also tried with no simulated rows, and with each group added."""
    is_personal = np.isin(simulated.players, real.players)
    personal = simulated[is_personal]
    panel = simulated[~is_personal]
    trials = [_Trial(name, name, personal, panel) for name in predictors]
    if predictors and predictors[0] != "simulation":  # that baseline cannot do without simulated rows
        name = predictors[0]
        trials.append(_Trial(f"{name}, no simulated rows", name, real[:0], real[:0]))
        for group, rows in reference_groups.items():
            trials.append(_Trial(f"{name}, with {group} references", name, personal, Scores.join([panel, rows])))
    return trials
