"""The figures of a run. Plays of one level are alike, so the level is the unit of every error and test."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import asdict
from scipy import stats

from ghostplay._benchmark.estimates import Sample, bootstrap
from ghostplay._experiments.plan import Plan
from ghostplay._experiments.store import Store, decode_array
from ghostplay._prediction.protocol import on_unplayed_maps
from ghostplay._roles.metric import PairedMetric
from ghostplay._types.scores import Scores
from ghostplay._util.arrays import Floats
from ghostplay._util.database import storable

CROWD = 5  # a level with this many real scores gives a percentile

_MOST_GROUPS, _MOST_ERRORS = 16, 50
_LEVEL = "upper(hash) || '/' || level"
_PLAYED = "error IS NULL AND variant NOT NULL"


class Points(NamedTuple):
    """Predicted and real scores, to plot."""

    title: str
    guesses: Floats
    truth: Floats


def summarise(plan: Plan, store: Store, people: Scores | None) -> tuple[dict[str, Any], list[Points]]:
    """The content of summary.json, and the points behind its comparisons with real scores."""
    measure = "share" if plan.experiment.until_s or plan.experiment.replays else "accuracy"
    rows, failed, seconds = store.select("SELECT count(*), count(error), avg(seconds) FROM results").fetchone()
    errors = store.select(f"SELECT DISTINCT path, error FROM results WHERE error NOT NULL LIMIT {_MOST_ERRORS}")
    first, points = _by_level(store, measure, 0), []
    variants = [_variant(plan, store, measure, number, first) for number in range(len(plan.variants))]
    for number, found in enumerate(variants):
        found |= _metrics(plan, store, number)
        if plan.experiment.replays:
            pair = (_scores(store, column, number).accuracy for column in ("share", "real_share"))
            points.append(Points(found["name"], *pair))
            found["real"] = _agreement(points[-1])
        if people is not None:
            found["percentiles"] = _percentiles(_scores(store, measure, number), people, list(found["by_player"]))
    predictions = list(_predictions(plan, store, measure, people))
    summary = {
        "name": plan.name,
        "about": plan.experiment.about,
        "measure": measure,
        "rows": rows,
        "failed": failed,
        "seconds_per_job": seconds,
        "errors": [{"path": path, "error": error} for path, error in errors],
        "variants": variants,
        "predictions": [found for found, _ in predictions],
    }
    return summary, points + [own for _, own in predictions]


def estimate(values: Iterable[float]) -> dict[str, Any]:
    sample = np.fromiter(values, float)
    error = float(stats.sem(sample)) if len(sample) > 1 else None
    return {"mean": float(sample.mean()) if len(sample) else None, "error": error, "count": len(sample)}


def paired(changes: Sequence[float]) -> dict[str, Any]:
    """Estimate a mean change, with the two-sided p of Wilcoxon's signed-rank test."""
    return estimate(changes) | {"p": float(stats.wilcoxon(changes).pvalue) if np.count_nonzero(changes) > 1 else None}


def _by_level(store: Store, measure: str, variant: int, column: str = "1", value: object = 1) -> dict[str, float]:
    where = f"variant = ? AND {column} = ? AND {measure} NOT NULL"
    return dict(store.select(f"SELECT {_LEVEL}, avg({measure}) FROM results WHERE {where} GROUP BY 1", variant, value))


def _variant(plan: Plan, store: Store, measure: str, number: int, first: Mapping[str, float]) -> dict[str, Any]:
    own = _by_level(store, measure, number)
    found = {"name": plan.variants[number].name, "labels": dict(plan.variants[number].labels), **estimate(own.values())}
    found["pass_rate"] = estimate(_by_level(store, "passed", number).values())["mean"]
    found["change"] = paired([own[level] - first[level] for level in own if level in first]) if number else None
    for column in "player", "level":
        query = f"SELECT {column} FROM results WHERE {_PLAYED} GROUP BY 1 ORDER BY min(number) LIMIT ?"
        groups = [name for (name,) in store.select(query, _MOST_GROUPS + 1)]
        groups = groups if len(groups) <= _MOST_GROUPS else []
        groups = _easiest_first(groups, list(plan.factories[0].recipe.difficulties)) if column == "level" else groups
        found[f"by_{column}"] = {
            one: estimate(_by_level(store, measure, number, column, one).values()) for one in groups
        }
    found["passes_by_player"] = {
        one: estimate(_by_level(store, "passed", number, "player", one).values())["mean"] for one in found["by_player"]
    }
    return found


def _metrics(plan: Plan, store: Store, variant: int) -> dict[str, Any]:
    """Estimate a variant's metrics, and gather their warnings. With replays it resamples people, and else levels."""
    cluster = "player" if plan.experiment.replays else _LEVEL
    source = "FROM results JOIN measures USING (key) WHERE variant = ? AND metric = ? AND simulated NOT NULL"
    estimates = {}
    warnings = []
    for name, metric in plan.metrics[variant].items():
        if isinstance(metric, PairedMetric):
            query = f"SELECT {cluster}, simulated, real, passage {source} ORDER BY number"
            rows = store.select(query, variant, storable(name)).fetchall()
            sample = Sample(
                clusters=[row[0] for row in rows],
                simulated=[decode_array(row[1]) for row in rows],
                real=[decode_array(row[2]) for row in rows],
                passages=[row[3] for row in rows],
            )
        else:
            means = dict(store.select(f"SELECT {cluster}, avg(simulated) {source} GROUP BY 1", variant, storable(name)))
            sample = Sample(clusters=list(means), simulated=list(means.values()), real=(), passages=())
        interval = bootstrap(metric, sample, seed=0).interval()
        estimates[str(name)] = asdict(interval)
        if interval.value is not None and (warning := metric.warning(interval.value)):
            warnings.append(warning)
    return {"metrics": estimates, "warnings": warnings}


def _easiest_first(ids: Sequence[str], difficulties: Sequence[str]) -> list[str]:
    """By mode, and then in the order of the game's difficulties. Any others keep their order, after those."""
    modes = list(dict.fromkeys(id.rpartition("/")[0] for id in ids))

    def place(id: str) -> tuple[int, int]:
        mode, _, name = id.rpartition("/")
        return modes.index(mode), difficulties.index(name) if name in difficulties else len(difficulties)

    return sorted(ids, key=place)


def _percentiles(simulated: Scores, people: Scores, players: Sequence[str]) -> dict[str, Any]:
    """For each player, the percentage of people whom they beat, over the levels that enough people played."""
    crowds = defaultdict(list)
    for level, accuracy in zip(people.levels.tolist(), people.accuracy.tolist(), strict=True):
        crowds[level].append(accuracy)
    return {
        player: estimate(
            stats.percentileofscore(crowds[row["levels"]], row["accuracy"], kind="mean")
            for row in simulated[simulated.players == player].columns().rows()
            if len(crowds[row["levels"]]) >= CROWD
        )
        for player in players
    }


def _agreement(points: Points) -> dict[str, Any]:
    _, guesses, truth = points
    is_varied = len(truth) > 2 and np.ptp(guesses) > 0 and np.ptp(truth) > 0
    r = float(np.corrcoef(guesses, truth)[0, 1]) if is_varied else None
    return {"r": r, "squared_error": estimate(np.square(guesses - truth))}


def _scores(store: Store, measure: str, variant: int | None, *, simulated: bool = False) -> Scores:
    where = "variant IS ? AND share NOT NULL"
    rows = store.select(f"SELECT player, {_LEVEL}, avg({measure}) FROM results WHERE {where} GROUP BY 1, 2", variant)
    players, levels, accuracy = list(zip(*rows, strict=True)) or [(), (), ()]
    return Scores(players=players, levels=levels, accuracy=accuracy, simulated=[simulated] * len(players))


def _predictions(
    plan: Plan, store: Store, measure: str, people: Scores | None
) -> Iterable[tuple[dict[str, Any], Points]]:
    """Each predictor with each variant's simulated rows. The first is also tried with none, and with more."""
    if (settings := plan.experiment.prediction) is None:
        return
    real = _scores(store, measure, plan.real[0]) if plan.real else people or _scores(store, "real_share", 0)
    real = real[np.isin(real.levels, _scores(store, measure, 0).levels)]  # a table may have other levels too
    if not len(real):
        return
    references = _scores(store, measure, None, simulated=True)
    groups = {tracker: references[np.isin(references.players, list(by))] for tracker, by in plan.references.items()}
    groups |= {" and ".join(groups): references} if len(groups) > 1 else {}
    for number in (number for number in range(len(plan.variants)) if number not in plan.real):
        simulated = _scores(store, measure, number, simulated=True)
        # Those who stand for nobody are a panel, whose rows are known on every level.
        stands_for = np.isin(simulated.players, real.players)
        own, panel = simulated[stands_for], simulated[~stands_for]
        first: Floats | None = None
        trials = [(name, name, own, panel) for name in settings.predictors]
        for name in set(settings.predictors[:1]) - {"simulation"}:
            trials.append((f"{name}, no simulated rows", name, real[:0], real[:0]))
            for key, rows in groups.items():
                trials.append((f"{name}, with {key} references", name, own, Scores.join([panel, rows])))
        for label, name, *added in trials:
            guesses, truth = on_unplayed_maps(
                plan.factories[number].component("predictor", name), real, *added, folds=settings.folds
            )
            errors = np.square(guesses - truth)
            change = None if first is None else paired((errors - first).tolist())
            first = errors if first is None else first
            variant = plan.variants[number].name
            points = Points(
                label if len(plan.variants) - len(plan.real) == 1 else f"{label}\n{variant}", guesses, truth
            )
            yield {"variant": variant, "predictor": label, **_agreement(points), "change": change}, points
