"""Playing every generator against the cases, and working out its figures."""

import itertools
from collections.abc import Mapping, Sequence

import attrs

from ghostplay._benchmark.cases import Case
from ghostplay._benchmark.choosing import Entrant, with_metrics
from ghostplay._benchmark.estimates import Bootstrap, Sample, bootstrap, to_number
from ghostplay._benchmark.measuring import Measures, measure_play
from ghostplay._benchmark.peers import people_score
from ghostplay._benchmark.playing import StandIns
from ghostplay._benchmark.results import Estimate, GeneratorResults, Overlap
from ghostplay._benchmark.wording import overlap_warning
from ghostplay._config.setups import setup_of
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._roles.metric import Metric
from ghostplay._types.training_data import TrainingData
from ghostplay._util.errors import blaming


def score_entrants(
    entrants: Sequence[Entrant],
    cases: Sequence[Case],
    metrics: Mapping[str, Metric],
    scheduler: Scheduler,
    *,
    runs: int,
    seed: int,
    progress: Progress | None,
) -> list[GeneratorResults]:
    """Return each generator's figures, beside people's and the first generator's."""
    counter = itertools.count(1)

    def on_run() -> None:
        if progress:
            progress(next(counter), total)

    judge = entrants[0].factory.usual.component("simulator")
    players = [
        StandIns(ladder=entrant.ladder, judge=judge, scheduler=scheduler, seed=seed, on_run=on_run)
        for entrant in entrants
    ]
    total = sum(stand_ins.count_runs(cases, runs) for stand_ins in players)

    real = [measure_play(metrics, case.measured) for case in cases]
    people = {
        name: to_number(people_score(metric, cases, [measures[name] for measures in real], seed))
        for name, metric in metrics.items()
    }
    results = []
    first: Mapping[str, Bootstrap] | None = None
    for entrant, stand_ins in zip(entrants, players, strict=True):
        with blaming(entrant.name):
            matches = stand_ins.match(cases)
            simulated = stand_ins.play(cases, matches, runs, metrics)
        bootstraps = {
            name: bootstrap(metric, _sample(name, cases, real, simulated), seed) for name, metric in metrics.items()
        }
        estimates = {
            name: Estimate(
                **attrs.asdict(own.interval()),
                people=people[name],
                difference=None if first is None else (own - first[name]).interval(),
            )
            for name, own in bootstraps.items()
        }
        first = first or bootstraps
        out_of_range = sum(match.is_out_of_range for match in matches)
        results.append(_results(entrant, cases, metrics, estimates, out_of_range))
    return results


def overlap_of(training_data: TrainingData | None, cases: Sequence[Case]) -> Overlap | None:
    """Find the cases that a model was trained on, if it says."""
    if training_data is None:
        return None
    levels = {case.level_name for case in cases if training_data.has_map(case.map_hash)}
    people = {case.person for case in cases} & training_data.people
    plays = sum(case.level_name in levels or case.person in people for case in cases)
    return Overlap(levels=tuple(sorted(levels)), people=len(people), plays=plays)


def _sample(name: str, cases: Sequence[Case], real: Sequence[Measures], simulated: Sequence[Measures]) -> Sample:
    """Pair each run with its case. `simulated` has the same number of runs of each."""
    indices = [run * len(cases) // len(simulated) for run in range(len(simulated))]
    return Sample(
        simulated=[measures[name] for measures in simulated],
        real=[real[index][name] for index in indices],
        clusters=[cases[index].person for index in indices],
        passages=[cases[index].passage for index in indices],
    )


def _results(
    entrant: Entrant,
    cases: Sequence[Case],
    metrics: Mapping[str, Metric],
    estimates: Mapping[str, Estimate],
    out_of_range: int,
) -> GeneratorResults:
    overlap = overlap_of(entrant.training_data, cases)
    warnings = [metrics[name].warning(own.value) for name, own in estimates.items() if own.value is not None]
    setup = setup_of(entrant.factory, entrant.factory.recipe.players)
    return GeneratorResults(
        generator=entrant.name,
        metrics={str(name): estimate for name, estimate in estimates.items()},
        out_of_range=out_of_range,
        trained_on=overlap,
        warnings=tuple(filter(None, [*warnings, overlap_warning(overlap)])),
        setup=with_metrics(setup, entrant.factory, metrics),
    )
