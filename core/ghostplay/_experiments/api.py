"""Running an experiment, as two functions."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ghostplay._config.document import changes_of
from ghostplay._config.registry import load_registry
from ghostplay._experiments.plan import read_plan
from ghostplay._play.scheduler import Progress
from ghostplay._play.workers import Workers, local_workers, open_scheduler
from ghostplay._util.columns import Columns, Tabular, columns_of
from ghostplay._util.errors import ConfigError, needing, unknown
from ghostplay._util.files import AnyPath

_VARIANT_COLUMNS = "variant", "levels", "mean", "error", "pass_rate", "change", "p"

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class ExperimentResults(Tabular):
    """What `run_experiment` found. Its folder also has summary.html, with plots."""

    out: Path  # the folder
    summary: Mapping[str, Any]  # the content of summary.json: each variant's mean, test, metrics and warnings
    played: int  # the jobs that this call played; earlier calls had done the rest
    _local_paths: Mapping[str, str] = field(factory=dict, repr=False)  # by the name that the folder stores

    def to_dict(self) -> dict[str, Any]:
        """Return what `ghostplay run --json` prints."""
        return {**self.summary, "out": str(self.out), "played": self.played}

    def columns(self, table: str = "plays") -> Columns:
        """Return one of the tables that pandas takes.

        Args:
            table: "plays" is results.parquet, with a row for each play and a column for each key of the sweep.
                Its `path` is the whole local path here, and only a name in the file.
                "variants" has each one's `mean` over levels with its standard `error`, and its `change` from the
                first with the `p` of a paired test. That is the one that prints.
        """
        from ghostplay._experiments.table import read_table

        if table not in ("plays", "variants"):
            raise ConfigError(unknown("table", table, ("plays", "variants")))
        if table == "variants":
            return self._shown()
        plays = read_table(self.out)
        plays["path"] = [self._local_paths.get(name, name) for name in plays["path"]]
        return plays

    def _shown(self) -> Columns:
        rows = (
            [
                *(one[key] for key in ("name", "count", "mean", "error", "pass_rate")),
                *map((one["change"] or {}).get, ("mean", "p")),
            ]
            for one in self.summary["variants"]
        )
        return columns_of(_VARIANT_COLUMNS, rows)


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
        GhostplayError: A key or a name is wrong, nothing can be played, or `out` holds something else. Each variant
            first plays one chunk, and what a component raises there is raised. A later fault is logged as a warning,
            and is the `error` of its play's row.
    """
    with needing("an experiment", "ghostplay[experiments]"):
        from ghostplay._experiments.run import run_plan

    plan = read_plan(config, load_registry(registry), changes_of(changes, out))
    with open_scheduler(workers) as scheduler:
        summary, played = run_plan(plan, scheduler, progress)
    for fault in summary["errors"]:
        message = fault["error"].replace(fault["path"], plan.names.local_paths.get(fault["path"], fault["path"]), 1)
        log.warning("%s: %s", plan.name if isinstance(config, Mapping) else config, message)
    for variant in summary["variants"]:
        for warning in variant["warnings"]:
            log.warning("%s: %s", variant["name"] if variant["labels"] else plan.name, warning)
    return ExperimentResults(out=plan.out, summary=summary, played=played, local_paths=plan.names.local_paths)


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
    plan = read_plan(config, load_registry(registry), changes_of(changes, out))
    with plan.pairs(local_workers(workers), in_out=False) as pairs:
        plan.try_out(pairs)
        plan.people(pairs)
        return {
            "out": str(plan.out),
            "jobs": plan.count(pairs),
            "pairs": len(pairs),
            "seeds": list(plan.experiment.seeds),
            "variants": [variant.name for variant in plan.variants],
            "unreadable": [fault for _, fault in pairs.index.faults],
        }
