"""The public function that trains a model, such as a motion generator, and its result.

A trainer is the plugin that does the training. It yields a report at intervals: the step, and named `figures` such as
the loss.
"""

from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._config.document import overrides_document
from ghostplay._config.registry import load_registry
from ghostplay._roles.trainer import TrainingReport
from ghostplay._training.config import read_plan
from ghostplay._training.run import run_training
from ghostplay._util.columns import Columns, Tabular, columns_from_dicts
from ghostplay._util.files import AnyPath


@frozen(kw_only=True)
class TrainingResults(Tabular):
    """The result of `train`.

    Attributes:
        out: The folder of the weights and the checkpoint.
        reports: The reports of this call. run.json in the folder also has earlier ones.
    """

    out: Path
    reports: tuple[TrainingReport, ...]

    def columns(self) -> Columns:
        """Return a row for each report: its `step`, and a column for each figure."""
        return columns_from_dicts([{"step": report.step, **report.figures} for report in self.reports])


def train(
    config: AnyPath | Mapping[str, Any],
    out: AnyPath | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    registry: AnyPath | None = None,
    on_report: Callable[[TrainingReport], object] | None = None,
) -> TrainingResults:
    """Train a model. An interrupted run resumes from its last report.

    Args:
        config: A training config's YAML file, or a dict of the same keys, whose `trainer` may be an instance.
        out: The run's folder, in place of the config's.
        changes: Keys that override the config's, as in `{"settings": {"steps": 50}}`.
        registry: A YAML file of your own players, presets and defaults, merged over the built-in ones.
        on_report: Called with each report, once it is saved.

    Returns:
        The run's folder and the reports.

    Raises:
        ConfigError: A key or a name is wrong, or `out` holds a run with other settings.
        FileError: The data cannot be used, or `out` holds something else.
    """
    loaded_registry = load_registry(registry)
    plan = read_plan(config, loaded_registry, overrides_document(changes, out))
    reports = []
    with closing(run_training(plan, loaded_registry)) as training:
        for report in training:
            reports.append(report)
            if on_report:
                on_report(report)
    return TrainingResults(out=plan.config.out, reports=tuple(reports))
