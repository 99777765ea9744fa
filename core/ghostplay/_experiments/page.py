"""summary.html: one file that needs no network and runs no script."""

import base64
import io
import math
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

import jinja2
import numpy as np
from attrs import evolve
from matplotlib.figure import Figure

from ghostplay._benchmark.estimates import Interval
from ghostplay._benchmark.wording import with_interval
from ghostplay._experiments.analysis import CROWD, Points
from ghostplay._types.setup import Setup

_MOST_PLOTTED = 10  # variants, as there are ten colours
_MAPS_IN_A_ROW, _MOST_SCATTERED = 3, 12


def render(summary: Mapping[str, Any], points: Sequence[Points]) -> bytes:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((resources.files(__package__) / "summary.html").read_text(encoding="utf-8"))
    helpers = {"plot": _plot, "pass_maps": _pass_maps, "errors_by_variant": _errors, "shown": shown, "chance": chance}
    scatter = _scatter([one for one in points if len(one.truth)][:_MOST_SCATTERED])
    helpers |= {"metric_text": metric_text}
    constants = {"MOST_PLOTTED": _MOST_PLOTTED, "CROWD": CROWD}
    page = template.render(summary, **helpers, **constants, scatter=scatter, setup_rows=_setup_rows(summary))
    return page.encode("utf-8", "replace")


def _setup_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """List what all variants share, and then the settings that only some have."""
    shared = Setup.from_dict(summary["setup"])
    rows = shared.rows()
    for variant in summary["variants"][:_MOST_PLOTTED]:
        own = {key: value for key, value in variant["setup"]["settings"].items() if key not in shared.settings}
        if own:
            _, text = evolve(shared, settings=own).rows()[-1]
            rows.append((f"With {variant['name']}", text))
    return rows


def shown(found: Mapping[str, Any] | None, form: str = ".4f") -> str:
    """A mean and its standard error."""
    if not found or found["mean"] is None:
        return ""
    return format(found["mean"], form) + ("" if found["error"] is None else f" ± {found['error']:{form.lstrip('+')}}")


def metric_text(estimate: Mapping[str, float | None]) -> str:
    """A metric's value and its interval."""
    return with_interval(Interval(**estimate))


def chance(change: Mapping[str, Any] | None) -> str:
    return "" if not change or change["p"] is None else f"{change['p']:.2g}"


def _errors(predictions: Sequence[Mapping[str, Any]]) -> list[tuple[str, dict[str, Any]]]:
    series: dict[str, dict[str, Any]] = {}
    for one in predictions:
        series.setdefault(one["variant"], {})[one["predictor"]] = one["squared_error"]
    return list(series.items())


def _plot(series: Sequence[tuple[str, Mapping[str, Mapping[str, Any]]]], label: str, is_log: bool = False) -> str:
    """Means with their standard errors: a line for each group, and a colour for each series. A PNG's address."""
    series, groups = series[:_MOST_PLOTTED], list(series[0][1])
    figure = Figure(figsize=(8, 1.2 + len(groups) * (0.2 + 0.1 * len(series))), layout="constrained")
    axes = figure.add_subplot(xlabel=label)
    for number, (name, found) in enumerate(series):
        means, errors = (np.array([found[group][key] for group in groups], float) for key in ("mean", "error"))
        places = np.arange(len(groups)) + 0.6 * ((number + 0.5) / len(series) - 0.5)
        axes.errorbar(means, places, xerr=np.nan_to_num(errors), fmt="o", capsize=2, label=_literal(name))
    if is_log and all(one["mean"] for _, found in series for one in found.values()):
        axes.set_xscale("log")
    axes.set_yticks(range(len(groups)), [_literal(group) for group in groups])
    axes.set_ylim(len(groups) - 0.5, -0.5)
    axes.grid(axis="x", alpha=0.3)
    if len(series) > 1:
        figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return _address_of(figure)


def _scatter(panels: Sequence[Points]) -> str:
    """Predicted against real scores, with the line on which they agree. A PNG's address, or nothing for no panels."""
    if not panels:
        return ""
    columns = 2 if len(panels) == 4 else min(len(panels), _MAPS_IN_A_ROW)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(0.6 + 2.6 * columns, 0.4 + 2.7 * rows), layout="constrained")
    for number, (title, guesses, truth) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number, box_aspect=1)
        axes.set_title("\n".join(map(_literal, title.splitlines())), size=10)
        ends = min(guesses.min(), truth.min()), max(guesses.max(), truth.max())
        axes.plot(ends, ends, color="0.6", linewidth=1)
        axes.scatter(truth, guesses, s=9, alpha=0.5, linewidths=0)
        axes.locator_params(nbins=4)
    figure.supxlabel("real", size=11)
    figure.supylabel("predicted", size=11)
    return _address_of(figure)


def _pass_maps(variants: Sequence[Mapping[str, Any]]) -> str:
    """For a sweep of two keys: each player's share of runs passed, in a grid of their values. A PNG's address."""
    keys, players = list(variants[0]["labels"]), list(variants[0]["passes_by_player"])
    across, up = (list(dict.fromkeys(one["labels"][key] for one in variants)) for key in keys)
    rows = math.ceil(len(players) / _MAPS_IN_A_ROW)
    figure = Figure(figsize=(8, 0.4 + rows * (1 + 0.35 * len(up))), layout="constrained")
    for number, player in enumerate(players, 1):
        rates = np.array([one["passes_by_player"][player] for one in variants], float).reshape(len(across), -1).T
        axes = figure.add_subplot(rows, min(len(players), _MAPS_IN_A_ROW), number, title=_literal(player))
        axes.imshow(rates, cmap="RdBu", vmin=-0.3, vmax=1.3, origin="lower", aspect="auto")
        axes.set_xticks(range(len(across)), map(_literal, across))
        axes.set_yticks(range(len(up)), map(_literal, up))
        for (y, x), rate in np.ndenumerate(rates):
            axes.text(x, y, "" if np.isnan(rate) else f"{rate:.0%}", ha="center", va="center", size=8)
    figure.supxlabel(_literal(keys[0].removeprefix("settings.")), size=11)
    figure.supylabel(_literal(keys[1].removeprefix("settings.")), size=11)
    return _address_of(figure)


def _address_of(figure: Figure) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode("ascii")


def _literal(text: str) -> str:
    """Matplotlib would take dollars for mathematics, and hide a label that starts with an underscore."""
    return " " + text[:60].replace("$", r"\$")
