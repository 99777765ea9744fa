"""Running an experiment, as two functions."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._apps.experiments.plan import read_plan
from ghostplay._base.columns import Columns, Tabular
from ghostplay._base.errors import needing
from ghostplay._base.files import AnyPath
from ghostplay._config.registry import load_registry
from ghostplay._running.scheduler import Progress
from ghostplay._running.workers import Workers, local_workers, open_scheduler


@frozen(kw_only=True)
class ExperimentResults(Tabular):
    """What `run_experiment` found. Its folder also has summary.html, with plots."""

    out: Path  # the folder
    summary: Mapping[str, Any]  # the content of summary.json: each variant's mean, error and paired test
    played: int  # the jobs that this call played; earlier calls had done the rest

    def to_dict(self) -> dict[str, Any]:
        """Return what `ghostplay run --json` prints."""
        return {**self.summary, "out": str(self.out), "played": self.played}

    def columns(self) -> Columns:
        """Read results.parquet: a row for each play, with a column for each key of the sweep."""
        from ghostplay._apps.experiments.table import read_table

        return read_table(self.out)


def run_experiment(
    config: AnyPath | Mapping[str, Any],
    out: AnyPath | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
) -> ExperimentResults:
    """Play every variant of an experiment, and write its table and summary. It needs the `experiments` extra.

    Called again, it plays only what is missing or has changed, and whatever has an instance among its components.

    Args:
        config: An experiment's YAML file, or a dict of the same keys. A dict may hold instances in place of
            components' names, and levels already read among its `maps`.
        out: The run's folder; by default the config's `out`, or else out/ and its name.
        changes: Keys to lay over the config's, as in `{"seeds": [0, 1]}`.
        registry, workers, progress: As in `playtest`.

    Raises:
        GhostplayError: A key or a name is wrong, nothing can be played, or `out` holds something else. A play that
            fails raises nothing: its row has an `error`.
    """
    with needing("an experiment", "ghostplay[experiments]"):
        from ghostplay._apps.experiments.run import run_plan

    plan = read_plan(config, load_registry(registry), {**(changes or {}), **({"out": out} if out else {})})
    with open_scheduler(workers) as scheduler:
        summary, played = run_plan(plan, scheduler, progress)
    return ExperimentResults(out=plan.out, summary=summary, played=played)


def check_experiment(
    config: AnyPath | Mapping[str, Any],
    out: AnyPath | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
) -> dict[str, Any]:
    """Check all that `run_experiment` would with these arguments, raise as it would, and write nothing.

    Returns:
        The `out` folder; the numbers of `jobs` and of `pairs` of a player and a level; the `seeds`; the names of the
        `variants`; and why each of the `unreadable` maps is.
    """
    plan = read_plan(config, load_registry(registry), {**(changes or {}), **({"out": out} if out else {})})
    with plan.pairs(local_workers(workers), in_out=False) as pairs:
        plan.try_out(pairs)
        return {
            "out": str(plan.out),
            "jobs": plan.count(pairs),
            "pairs": len(pairs),
            "seeds": list(plan.experiment.seeds),
            "variants": [variant.name for variant in plan.variants],
            "unreadable": [fault for _, fault in pairs.index.faults],
        }
