"""summary.html: one file that needs no network and runs no script."""

import base64
import io
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

import jinja2
import numpy as np
from matplotlib.figure import Figure

_MOST_PLOTTED = 10  # variants, as there are ten colours


def render(summary: Mapping[str, Any]) -> bytes:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((resources.files(__package__) / "summary.html").read_text(encoding="utf-8"))
    return template.render(summary, plot=_plot, errors_by_variant=_errors, shown=shown, chance=chance).encode(
        "utf-8", "replace"
    )


def shown(found: Mapping[str, Any] | None, form: str = ".4f") -> str:
    """A mean and its standard error."""
    if not found or found["mean"] is None:
        return ""
    return format(found["mean"], form) + ("" if found["error"] is None else f" ± {found['error']:{form.lstrip('+')}}")


def chance(change: Mapping[str, Any] | None) -> str:
    return "" if not change or change["p"] is None else f"{change['p']:.2g}"


def _errors(predictions: Sequence[Mapping[str, Any]]) -> list[tuple[str, dict[str, Any]]]:
    series: dict[str, dict[str, Any]] = {}
    for one in predictions:
        series.setdefault(one["variant"], {})[one["predictor"]] = one["squared_error"]
    return list(series.items())


def _plot(series: Sequence[tuple[str, Mapping[str, Mapping[str, Any]]]], label: str) -> str:
    """Means with their standard errors: a line for each group, and a colour for each series. A PNG's address."""
    series, groups = series[:_MOST_PLOTTED], list(series[0][1])
    figure = Figure(figsize=(8, 1.2 + len(groups) * (0.2 + 0.1 * len(series))), layout="constrained")
    axes = figure.add_subplot(xlabel=label)
    for number, (name, found) in enumerate(series):
        means, errors = (np.array([found[group][key] for group in groups], float) for key in ("mean", "error"))
        places = np.arange(len(groups)) + 0.6 * ((number + 0.5) / len(series) - 0.5)
        axes.errorbar(means, places, xerr=np.nan_to_num(errors), fmt="o", capsize=2, label=_literal(name))
    axes.set_yticks(range(len(groups)), [_literal(group) for group in groups])
    axes.set_ylim(len(groups) - 0.5, -0.5)
    axes.grid(axis="x", alpha=0.3)
    if len(series) > 1:
        figure.legend(loc="outside upper center", ncols=2, frameon=False)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode("ascii")


def _literal(text: str) -> str:
    """Matplotlib would take dollars for mathematics, and hide a label that starts with an underscore."""
    return " " + text[:60].replace("$", r"\$")
