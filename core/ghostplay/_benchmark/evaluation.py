"""Evaluating each motion generator: simulate its plays, and compute every metric with a bootstrap interval.

A case is one person's replay, of which the `measured` part is compared. Its stand-in is a simulated player of the same
ability, who plays the same notes. Cases with the same `passage` cover the same notes. A metric's human baseline is its
value when people are compared with other people.
"""

import itertools
from collections.abc import Mapping, Sequence

import attrs

from ghostplay._benchmark.cases import Case
from ghostplay._benchmark.components import GeneratorUnderTest, with_metrics
from ghostplay._benchmark.estimates import Bootstrap, Sample, bootstrap, to_json_number
from ghostplay._benchmark.human_baseline import human_baseline
from ghostplay._benchmark.measuring import Measurements, measure_play
from ghostplay._benchmark.results import Estimate, GeneratorResults, Overlap
from ghostplay._benchmark.stand_ins import StandInRunner
from ghostplay._benchmark.wording import overlap_warning
from ghostplay._config.setups import setup_of
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._roles.metric import Metric
from ghostplay._types.training_data import TrainingData
from ghostplay._util.errors import blaming


def evaluate_generators(
    generators: Sequence[GeneratorUnderTest],
    cases: Sequence[Case],
    metrics: Mapping[str, Metric],
    scheduler: Scheduler,
    *,
    runs: int,
    seed: int,
    progress: Progress | None,
) -> list[GeneratorResults]:
    """Return each generator's metrics, with the human baselines and the differences from the first generator.

    For each generator, every case gets a stand-in that uses this generator and plays `runs` times. All runs are scored
    by the game's default simulator. `progress` is called with the number of runs done and the total.
    """
    runs_done = itertools.count(1)

    def report_progress() -> None:
        if progress:
            progress(next(runs_done), total_runs)

    simulator = generators[0].factory.without_overrides.component("simulator")
    runners = [
        StandInRunner(
            agents=generator.agents, simulator=simulator, scheduler=scheduler, seed=seed, on_run_done=report_progress
        )
        for generator in generators
    ]
    total_runs = sum(runner.count_runs(cases, runs) for runner in runners)

    real = [measure_play(metrics, case.measured) for case in cases]
    baselines = {
        name: to_json_number(human_baseline(metric, cases, [measurements[name] for measurements in real], seed))
        for name, metric in metrics.items()
    }
    results = []
    first_bootstraps: Mapping[str, Bootstrap] = {}
    for generator, runner in zip(generators, runners, strict=True):
        with blaming(generator.name):
            stand_ins = runner.calibrate(cases)
            simulated = runner.play(cases, stand_ins, runs, metrics)
        bootstraps = {
            name: bootstrap(metric, _make_sample(name, cases, real, simulated), seed)
            for name, metric in metrics.items()
        }
        estimates = {
            name: _make_estimate(bootstraps[name], baselines[name], first_bootstraps.get(name)) for name in metrics
        }
        first_bootstraps = first_bootstraps or bootstraps
        out_of_range = sum(stand_in.is_out_of_range for stand_in in stand_ins)
        results.append(_make_results(generator, cases, metrics, estimates, out_of_range))
    return results


def find_overlap(training_data: TrainingData | None, cases: Sequence[Case]) -> Overlap | None:
    """Find the levels and people among the cases that a model was trained on. Return None if its data is unknown."""
    if training_data is None:
        return None
    levels = {case.level_name for case in cases if training_data.has_map(case.map_hash)}
    people = {case.person for case in cases} & training_data.people
    plays = sum(case.level_name in levels or case.person in people for case in cases)
    return Overlap(levels=tuple(sorted(levels)), people=len(people), plays=plays)


def _make_sample(
    metric_name: str, cases: Sequence[Case], real: Sequence[Measurements], simulated: Sequence[Measurements]
) -> Sample:
    """Pair each simulated run with its case. `simulated` has the same number of runs for each case, in order."""
    case_indices = [run * len(cases) // len(simulated) for run in range(len(simulated))]
    return Sample(
        simulated=[measurements[metric_name] for measurements in simulated],
        real=[real[index][metric_name] for index in case_indices],
        clusters=[cases[index].person for index in case_indices],
        passages=[cases[index].passage for index in case_indices],
    )


def _make_estimate(result: Bootstrap, baseline: float | None, reference: Bootstrap | None) -> Estimate:
    """Summarise a bootstrap, with its paired difference from a reference bootstrap if there is one."""
    difference = None if reference is None else (result - reference).interval()
    return Estimate(**attrs.asdict(result.interval()), people=baseline, difference=difference)


def _make_results(
    generator: GeneratorUnderTest,
    cases: Sequence[Case],
    metrics: Mapping[str, Metric],
    estimates: Mapping[str, Estimate],
    out_of_range: int,
) -> GeneratorResults:
    """Combine a generator's estimates with its warnings, its overlap with training data, and its settings.

    A stand-in's skill is interpolated between predefined simulated players who use the generator. `out_of_range` counts
    the cases whose person is better than the best of those players, or worse than the worst.
    """
    overlap = find_overlap(generator.training_data, cases)
    warnings = [
        metrics[name].warning(estimate.value) for name, estimate in estimates.items() if estimate.value is not None
    ]
    warnings.append(overlap_warning(overlap))
    setup = setup_of(generator.factory, generator.factory.recipe.players)
    return GeneratorResults(
        generator=generator.name,
        metrics={str(name): estimate for name, estimate in estimates.items()},
        out_of_range=out_of_range,
        trained_on=overlap,
        warnings=tuple(filter(None, warnings)),
        setup=with_metrics(setup, generator.factory, metrics),
    )
