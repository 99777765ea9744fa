"""A run's folder: what it was started with, and the figures so far."""

import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import attrs

from ghostplay._config.document import Document
from ghostplay._config.setups import changed_values, describe_setup
from ghostplay._config.structure import unstructure
from ghostplay._training.config import Plan
from ghostplay._types.setup import Setup
from ghostplay._util.errors import ConfigError, FileError, check_format
from ghostplay._util.fingerprints import replace_paths
from ghostplay._util.outputs import Output
from ghostplay._util.privacy import public_name, without_paths

FORMAT_VERSION = 2
RUN_NAME, PLOT_NAME = "run.json", "losses.png"

_FREE_TO_CHANGE = ("steps", "device", "report_every")


@attrs.define
class History:
    output: Output
    trainer: str
    settings: Mapping[str, Any]
    setup: Setup
    rows: list[dict[str, float]] = attrs.field(factory=list)
    earlier_setups: list[dict[str, Any]] = attrs.field(factory=list)  # each `setup` that trained `until_step`

    @staticmethod
    def of(plan: Plan, registry: Document) -> "History":
        """An earlier run in the folder is continued, if it is the same run."""
        folder, trainer = plan.config.out, cast("Any", plan.trainer)
        fields = attrs.asdict(trainer) if attrs.has(type(trainer)) else {}
        settings = _without_paths(json.loads(json.dumps(fields, default=_named)))
        history = History(plan.output, plan.config.trainer, settings, training_setup(plan, registry))
        if (folder / RUN_NAME).exists():
            history._continue(folder / RUN_NAME)
        return history

    def add(self, step: int, figures: Mapping[str, float]) -> None:
        self.rows = [*(row for row in self.rows if row["step"] < step), {"step": step, **figures}]
        self.save()

    def save(self) -> None:
        run = {
            "format_version": FORMAT_VERSION,
            "trainer": self.trainer,
            "settings": self.settings,
            "setup": self.setup.to_dict(),
            "earlier_setups": self.earlier_setups,
            "log": self.rows,
        }
        self.output.save({RUN_NAME: json.dumps(run, indent=1).encode("ascii")})

    def _continue(self, path: Path) -> None:
        try:
            run = json.loads(path.read_bytes())
            check_format(run["format_version"], FORMAT_VERSION, path)
            if run["format_version"] == 1:
                run = _upgrade_format_1(run)
            earlier = {"trainer": run["trainer"], **run["settings"]}
            self.rows = list(run["log"])
            self.earlier_setups = list(run["earlier_setups"])
            if self.rows and run["setup"] != self.setup.to_dict():
                self.earlier_setups.append({"until_step": self.rows[-1]["step"], "setup": run["setup"]})
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise FileError(f"{path}: is damaged, or is not a training run's") from error
        if self.rows and (changed := _changes(earlier, {"trainer": self.trainer, **self.settings})):
            raise ConfigError(f"{path}: was trained with another {changed[0]}; change it back, or choose another out")


def training_setup(plan: Plan, registry: Document) -> Setup:
    """Describe what a run is made with. Its settings are those of the trainer that differ from the class's defaults."""
    settings = _public(plan.trainer) if attrs.has(type(plan.trainer)) else {}
    changed = changed_values(settings, _defaults_of(type(plan.trainer)))
    return describe_setup(registry, [plan.trainer], dict(changed), plan.config.validation.players)


def _defaults_of(cls: type) -> dict[str, Any]:
    defaults = {}
    for field in attrs.fields(cls) if attrs.has(cls) else ():
        default: Any = field.default
        if isinstance(default, cast("type", attrs.Factory)):
            default = None if default.takes_self else default.factory()  # type: ignore[attr-defined]
        defaults[field.name] = None if default is attrs.NOTHING else _public(default)
    return defaults


def _public(value: object) -> Any:
    """Data is known by its name alone, as hashing a dataset would take long."""
    return unstructure(value, public_name)


def _upgrade_format_1(run: dict[str, Any]) -> dict[str, Any]:
    """Convert a run of format 1, which kept paths whole and recorded no setup."""
    return _without_paths(run) | {"setup": None, "earlier_setups": []}


def _without_paths(settings: dict[str, Any]) -> dict[str, Any]:
    """Shorten the paths that settings hold as text."""
    return cast("dict[str, Any]", replace_paths(settings, without_paths, str))


def _named(value: object) -> str:
    """Only a path's last part is kept, so that a run can move to another machine."""
    return public_name(value) if isinstance(value, Path) else str(value)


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
