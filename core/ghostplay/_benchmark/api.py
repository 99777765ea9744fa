"""Benchmarking generators against people, as one function."""

import functools
import logging
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ghostplay._benchmark.cases import Case
from ghostplay._benchmark.choosing import installed_metrics, make_entrants, make_metrics, metric_summaries
from ghostplay._benchmark.estimates import equal_weights, to_number
from ghostplay._benchmark.loading import Loader
from ghostplay._benchmark.results import BenchmarkProtocol, BenchmarkResults
from ghostplay._benchmark.saving import FILE_NAMES, save_results
from ghostplay._benchmark.scoring import overlap_of, score_entrants
from ghostplay._benchmark.splits import Split
from ghostplay._benchmark.wording import people, warnings_of
from ghostplay._config.options import Maps, as_list, factory_for, one_or_many, path_of
from ghostplay._config.schema import Settings
from ghostplay._play.map_index import index_maps
from ghostplay._play.scheduler import Progress
from ghostplay._play.workers import Workers, open_scheduler
from ghostplay._playtest.wording import counted
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator
from ghostplay._roles.metric import Metric
from ghostplay._roles.selector import Selector
from ghostplay._roles.simulator import Simulator
from ghostplay._roles.tracker import Tracker
from ghostplay._types.training_data import TrainingData
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import AnyPath, files_in
from ghostplay._util.fingerprints import key_of
from ghostplay._util.outputs import Output
from ghostplay._util.privacy import public_name

FEWEST_PEOPLE = 5  # one for each fold of the classifier

_SECONDS_RANGE = 5, 3600
_MOST_RUNS = 1000
_DIGEST_DIGITS = 12

log = logging.getLogger("ghostplay")


def benchmark(
    replays: AnyPath | Sequence[AnyPath],
    generators: str | Generator | Sequence[str | Generator] = (),
    *,
    maps: Maps = (),
    metrics: str | Metric | Sequence[str | Metric] = (),
    split: AnyPath | None = None,
    unseen: bool = False,
    seconds: float = 60.0,
    runs: int = 1,
    seed: int = 0,
    out: AnyPath | None = None,
    overwrite: bool = False,
    preset: str | None = None,
    selector: str | Selector | None = None,
    simulator: str | Simulator[Any] | None = None,
    tracker: str | Tracker | None = None,
    difficulty_model: str | DifficultyModel | None = None,
    demand: AnyPath | None = None,
    settings: Settings | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
) -> BenchmarkResults:
    """Have generators play what people played, and measure how like the people each is.

    A replay that cannot be used is logged as a warning, and the rest are done.

    Args:
        replays: Replay files, or folders of them, by five people or more.
        generators: Names or instances; by default, the registry's. An instance plays for everyone as it is.
        maps: The replays' maps, or folders of them. A level whose map is not there is rebuilt from its replay.
        metrics: Names or instances; by default, all that are installed.
        split: A file of hashes, of maps or of replays. Only the replays that it names are used.
        unseen: Leave out the maps and the people that any of the generators, or the difficulty model, was trained on.
        seconds: The most of each play that is measured. The 30 s after it tell the person's ability.
        runs: The simulated plays for each real one. More of them narrow the intervals a little.
        seed: The same seed gives the same result, with any number of workers.
        out: A folder for benchmark.json, benchmark.html and split.txt.
        overwrite: Replace an earlier benchmark there, unless you have changed its files.
        simulator: What scores the plans for the selector. The plays are always judged by the game's usual one.
        preset, selector, tracker, difficulty_model, demand: As in `playtest`.
        settings, game, registry, workers, progress: As in `playtest`.

    Raises:
        GhostplayError: Too few replays can be used, a name or a setting is wrong, or `out` cannot be written.
    """
    _check_numbers(seconds, runs, seed)
    paths: list[Path] = as_list(replays)
    choices: dict[str, Any] = {"selector": selector, "simulator": simulator, "tracker": tracker, "settings": settings}
    choices |= {"difficulty_model": difficulty_model, "demand": demand}
    clues = files_in(filter(Path.exists, paths))
    factory = factory_for(clues, choices, game=game, registry=registry, preset=preset, is_replay=True)
    entrants = make_entrants(factory, one_or_many(generators))
    chosen = make_metrics(factory, one_or_many(metrics)) or installed_metrics(factory)
    wanted = None if split is None else Split.read(Path(split))
    inputs = [*paths, *map(path_of, as_list(maps)), *([wanted.path] if wanted else [])]
    output = None if out is None else Output(Path(out), "benchmark", overwrite=overwrite, inputs=inputs)
    if output:
        output.check(FILE_NAMES)

    model_data = factory.difficulty_model.training_data() if factory.difficulty_model else TrainingData()
    records = {entrant.name: entrant.training_data for entrant in entrants} | {"the difficulty model": model_data}
    excluded = _all_training_data(records) if unseen else TrainingData()
    with open_scheduler(workers) as scheduler:
        with index_maps(as_list(maps), factory.component("game"), None, scheduler.workers) as index:
            index.warn()
            agents = [entrant.ladder[0] for entrant in entrants]
            judge = factory.usual.component("simulator")
            loader = Loader(agents=agents, judge=judge, index=index, seconds=seconds, split=wanted, excluded=excluded)
            cases = loader.load(paths)
        _check_enough(cases, loader, paths)
        _warn_of_omissions(loader)
        scored = score_entrants(entrants, cases, chosen, scheduler, runs=runs, seed=seed, progress=progress)

    protocol = _protocol(cases, loader, model_data, factory.game, runs, seed)
    results = BenchmarkResults(protocol=protocol, generators=tuple(scored), left_out=tuple(loader.left_out))
    for warning in warnings_of(results):
        log.warning("%s", warning)
    if output:
        summaries = {name: summary for name, summary in metric_summaries(factory).items() if name in chosen}
        save_results(output, results, (case.digest for case in cases), summaries)
    return results


def _check_numbers(seconds: float, runs: int, seed: int) -> None:
    if not _SECONDS_RANGE[0] <= seconds <= _SECONDS_RANGE[1]:
        raise GhostplayError(f"seconds must be from {_SECONDS_RANGE[0]} to {_SECONDS_RANGE[1]}, not {seconds:g}")
    if not 1 <= runs <= _MOST_RUNS:
        raise GhostplayError(f"runs must be from 1 to {_MOST_RUNS}, not {runs}")
    if seed < 0:
        raise GhostplayError(f"the seed must be 0 or more, not {seed}")


def _all_training_data(records: dict[str, TrainingData | None]) -> TrainingData:
    for name in (name for name, record in records.items() if record is None):
        log.warning("%s does not say what it was trained on, so nothing is left out for it", name)
    return functools.reduce(TrainingData.__or__, filter(None, records.values()), TrainingData())


def _check_enough(cases: Sequence[Case], loader: Loader, paths: Sequence[Path]) -> None:
    """Raise one error that says where the other replays went."""
    count = len({case.person for case in cases})
    if count >= FEWEST_PEOPLE:
        return
    if len(paths) == len(loader.left_out) == 1 and not paths[0].exists():
        raise GhostplayError(f"{paths[0]}: no such file or folder")
    name = str(paths[0] if paths else "replays") + (f" and {len(paths) - 1} more" if paths[1:] else "")
    found = f"{counted(len(cases), 'usable replay')}, by {people(count)}" if cases else "no usable replay"
    parts = [f"{name}: holds {found}, and a benchmark needs replays with motion by {FEWEST_PEOPLE} people or more"]
    if loader.split:
        parts.append(f"only those that {loader.split.path} names count")
    if loader.passed_over:
        parts.append(f"{loader.passed_over} left out as training data")
    if loader.left_out:
        parts.append(f"{len(loader.left_out)} cannot be used, such as {loader.left_out[0].message}")
    raise GhostplayError("; ".join(parts))


def _warn_of_omissions(loader: Loader) -> None:
    for replay in loader.left_out:
        log.warning("%s; it is left out", replay.message)
    if loader.split and (missing := loader.split.hashes - loader.matched):
        counts = f"{len(missing)} of its {len(loader.split.hashes)} hashes"
        log.warning("%s: no replay matches %s, such as %s", loader.split.path, counts, min(missing))


def _protocol(
    cases: Sequence[Case], loader: Loader, model_data: TrainingData | None, game: str, runs: int, seed: int
) -> BenchmarkProtocol:
    records = [case.measured.recorded for case in cases if case.measured.recorded]
    persons = [case.person for case in cases]
    errors = [abs(case.ability - record.accuracy) for case, record in zip(cases, records, strict=True)]
    left_out = Counter(replay.reason for replay in loader.left_out) + Counter({"training data": loader.passed_over})
    return BenchmarkProtocol(
        game=str(game),
        split=public_name(loader.split.path) if loader.split else None,
        digest=key_of(*(case.digest for case in cases))[:_DIGEST_DIGITS],
        people=len(set(persons)),
        plays=len(cases),
        synthetic_plays=sum(case.is_synthetic for case in cases),
        rebuilt_plays=loader.rebuilt,
        levels=len({case.level_name for case in cases}),
        targets=sum(len(record.targets) for record in records),
        left_out=dict(sorted(left_out.items())),
        seconds=float(loader.seconds),
        runs=runs,
        seed=seed,
        carry_forward_error=to_number(np.average(errors, weights=equal_weights(persons))),
        demand_trained_on=overlap_of(model_data, cases),
    )
