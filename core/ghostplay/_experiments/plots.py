"""The plots on an experiment's summary page. Each function returns a PNG as a data URL."""

import base64
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ghostplay._experiments.estimates import Scatter

MAX_SERIES = 10  # Matplotlib has ten colours

_PANELS_PER_ROW = 3
_MAX_LABEL_LENGTH = 60


def plot_means(
    series: Sequence[tuple[str, Mapping[str, Mapping[str, Any]]]], label: str, log_scale: bool = False
) -> str:
    """Plot means with error bars, with a row for each group (such as a player) and a colour for each series.

    Only the first MAX_SERIES series are drawn.

    Args:
        series: Pairs of a series' name and its estimates by group, each with a `mean` and a standard `error`.
        label: The name of the horizontal axis.
        log_scale: Make that axis logarithmic, unless a mean is zero or missing.
    """
    series = series[:MAX_SERIES]
    groups = list(series[0][1])
    figure = Figure(figsize=(8, 1.2 + len(groups) * (0.2 + 0.1 * len(series))), layout="constrained")
    axes = figure.add_subplot(xlabel=label)
    for index, (name, estimates) in enumerate(series):
        means = np.array([estimates[group]["mean"] for group in groups], float)
        errors = np.array([estimates[group]["error"] for group in groups], float)
        # Spread the series over 60% of each row's height, so that their bars do not overlap.
        positions = np.arange(len(groups)) + 0.6 * ((index + 0.5) / len(series) - 0.5)
        axes.errorbar(means, positions, xerr=np.nan_to_num(errors), fmt="o", capsize=2, label=_escape(name))
    if log_scale and all(estimate["mean"] for _, estimates in series for estimate in estimates.values()):
        axes.set_xscale("log")
    axes.set_yticks(range(len(groups)), [_escape(group) for group in groups])
    axes.set_ylim(len(groups) - 0.5, -0.5)
    axes.grid(axis="x", alpha=0.3)
    if len(series) > 1:
        figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return _to_data_url(figure)


def plot_scatters(scatters: Sequence[Scatter]) -> str:
    """Plot predicted against real scores, with the line y = x. Each (title, predicted, real) entry gets a panel."""
    column_count = 2 if len(scatters) == 4 else min(len(scatters), _PANELS_PER_ROW)
    row_count = math.ceil(len(scatters) / column_count)
    figure = Figure(figsize=(0.6 + 2.6 * column_count, 0.4 + 2.7 * row_count), layout="constrained")
    for panel, (title, predicted, actual) in enumerate(scatters, 1):
        axes = figure.add_subplot(row_count, column_count, panel, box_aspect=1)
        axes.set_title("\n".join(map(_escape, title.splitlines())), size=10)
        limits = min(predicted.min(), actual.min()), max(predicted.max(), actual.max())
        axes.plot(limits, limits, color="0.6", linewidth=1)
        axes.scatter(actual, predicted, s=9, alpha=0.5, linewidths=0)
        axes.locator_params(nbins=4)
    figure.supxlabel("real", size=11)
    figure.supylabel("predicted", size=11)
    return _to_data_url(figure)


def plot_pass_rates(variants: Sequence[Mapping[str, Any]]) -> str:
    """Plot a heat map of each player's pass rate (fraction of levels survived), over a grid of two varied settings.

    Args:
        variants: An entry for each combination of the two settings, the second changing fastest. Its `labels` has the
            settings' values by key, and its `passes_by_player` has each player's pass rate.
    """
    x_key, y_key = variants[0]["labels"]
    x_values = list(dict.fromkeys(variant["labels"][x_key] for variant in variants))
    y_values = list(dict.fromkeys(variant["labels"][y_key] for variant in variants))
    players = list(variants[0]["passes_by_player"])
    row_count = math.ceil(len(players) / _PANELS_PER_ROW)
    figure = Figure(figsize=(8, 0.4 + row_count * (1 + 0.35 * len(y_values))), layout="constrained")
    for panel, player in enumerate(players, 1):
        rates = np.array([variant["passes_by_player"][player] for variant in variants], float)
        grid = rates.reshape(len(x_values), -1).T
        axes = figure.add_subplot(row_count, min(len(players), _PANELS_PER_ROW), panel, title=_escape(player))
        axes.imshow(grid, cmap="RdBu", vmin=-0.3, vmax=1.3, origin="lower", aspect="auto")
        axes.set_xticks(range(len(x_values)), map(_escape, x_values))
        axes.set_yticks(range(len(y_values)), map(_escape, y_values))
        for (y, x), rate in np.ndenumerate(grid):
            axes.text(x, y, "" if np.isnan(rate) else f"{rate:.0%}", ha="center", va="center", size=8)
    figure.supxlabel(_escape(x_key.removeprefix("settings.")), size=11)
    figure.supylabel(_escape(y_key.removeprefix("settings.")), size=11)
    return _to_data_url(figure)


def _to_data_url(figure: Figure) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode("ascii")


def _escape(text: str) -> str:
    """Truncate and escape a label: Matplotlib reads "$" as mathematics, and hides a label that starts with "_"."""
    return " " + text[:_MAX_LABEL_LENGTH].replace("$", r"\$")
