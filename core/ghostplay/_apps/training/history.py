"""A run's folder: what it was started with, and the figures so far."""

import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import attrs

from ghostplay._apps.training.config import Plan
from ghostplay._base.errors import GhostplayError, check_format
from ghostplay._base.files import write_atomically

FORMAT_VERSION = 1
RUN_NAME, PLOT_NAME = "run.json", "losses.png"

_FREE_TO_CHANGE = ("steps", "device", "report_every")


@attrs.define
class History:
    folder: Path
    trainer: str
    settings: Mapping[str, Any]
    rows: list[dict[str, float]]

    @staticmethod
    def of(plan: Plan) -> "History":
        """An earlier run in the folder is continued, if it is the same run."""
        folder, trainer = plan.config.out, cast("Any", plan.trainer)
        fields = attrs.asdict(trainer) if attrs.has(type(trainer)) else {}
        history = History(folder, plan.config.trainer, json.loads(json.dumps(fields, default=_named)), [])
        if (folder / RUN_NAME).exists():
            history._continue(folder / RUN_NAME)
        return history

    def add(self, step: int, figures: Mapping[str, float]) -> None:
        self.rows = [*(row for row in self.rows if row["step"] < step), {"step": step, **figures}]
        self.save()

    def save(self) -> None:
        run = {"format_version": FORMAT_VERSION, "trainer": self.trainer, "settings": self.settings, "log": self.rows}
        write_atomically(self.folder / RUN_NAME, json.dumps(run, indent=1).encode("ascii"))

    def _continue(self, path: Path) -> None:
        try:
            run = json.loads(path.read_bytes())
            check_format(run["format_version"], FORMAT_VERSION, path)
            earlier, self.rows = {"trainer": run["trainer"], **run["settings"]}, list(run["log"])
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise GhostplayError(f"{path}: is damaged, or is not a training run's") from error
        if self.rows and (changed := _changes(earlier, {"trainer": self.trainer, **self.settings})):
            raise GhostplayError(
                f"{path}: was trained with another {changed[0]}; change it back, or choose another out"
            )


def _named(value: object) -> str:
    """Only a path's last part is kept, so that a run can move to another machine."""
    return value.name if isinstance(value, Path) else str(value)


def _changes(earlier: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """A setting that a later release added is no change."""
    changed = []
    for key, value in earlier.items():
        if isinstance(value, dict) and isinstance(now.get(key), dict):
            changed += [f"{key}.{inner}" for inner in _changes(value, now[key])]
        elif key not in _FREE_TO_CHANGE and now.get(key) != value:
            changed.append(f"{key} ({value})")
    return changed


def plot(rows: Sequence[Mapping[str, float]]) -> bytes:
    """One panel for each figure, as a PNG. Raises ModuleNotFoundError without matplotlib."""
    from matplotlib.figure import Figure

    names = list(dict.fromkeys(name for row in rows for name in row if name != "step"))
    columns = min(len(names), 3) or 1
    lines = -(-len(names) // columns) or 1
    figure = Figure(figsize=(4 * columns, 2.6 * lines), layout="constrained")
    for number, name in enumerate(names, 1):
        steps, values = zip(*((row["step"], row[name]) for row in rows if name in row), strict=True)
        axes = figure.add_subplot(lines, columns, number, xlabel="step")
        axes.set_title(name, parse_math=False)
        axes.plot(steps, values, marker=".")
        axes.set_yscale("log" if 0 < 5 * min(values) < max(values) else "linear")
        axes.grid(alpha=0.3)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=90)
    return image.getvalue()
