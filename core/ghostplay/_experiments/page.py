"""Rendering an experiment's summary.html, a single file that needs no network and runs no script.

A variant is one combination of the settings that the experiment compares. A predictor is a model that predicts people's
scores. A setup records the software versions and settings of a run.
"""

from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

import jinja2
from attrs import evolve

from ghostplay._benchmark.estimates import Interval
from ghostplay._benchmark.wording import format_interval
from ghostplay._experiments.analysis import MIN_SCORES_FOR_PERCENTILE
from ghostplay._experiments.estimates import Scatter
from ghostplay._experiments.plots import MAX_SERIES, plot_means, plot_pass_rates, plot_scatters
from ghostplay._types.setup import Setup

_MAX_SCATTERS = 12


def render_page(summary: Mapping[str, Any], scatters: Sequence[Scatter]) -> bytes:
    """Return the HTML page for the content of summary.json, with scatter plots of predicted and real scores."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((resources.files(__package__) / "summary.html").read_text(encoding="utf-8"))
    scatters = [scatter for scatter in scatters if len(scatter.actual)][:_MAX_SCATTERS]
    page = template.render(
        summary,
        plot_means=plot_means,
        plot_pass_rates=plot_pass_rates,
        format_mean=format_mean,
        format_metric=format_metric,
        format_p_value=format_p_value,
        MAX_SERIES=MAX_SERIES,
        MIN_SCORES_FOR_PERCENTILE=MIN_SCORES_FOR_PERCENTILE,
        prediction_errors=_group_prediction_errors(summary["predictions"]),
        scatter_plot=plot_scatters(scatters) if scatters else "",
        setup_rows=_list_setup_rows(summary),
    )
    return page.encode("utf-8", "replace")


def format_mean(estimate: Mapping[str, Any] | None, spec: str = ".4f") -> str:
    """Format a mean and its standard error, as in "0.9512 ± 0.0031". A missing mean gives empty text."""
    if not estimate or estimate["mean"] is None:
        return ""
    mean = format(estimate["mean"], spec)
    if estimate["error"] is None:
        return mean
    return f"{mean} ± {format(estimate['error'], spec.lstrip('+'))}"


def format_metric(estimate: Mapping[str, float | None]) -> str:
    """Format a metric's value and its confidence interval."""
    return format_interval(Interval(**estimate))


def format_p_value(change: Mapping[str, Any] | None) -> str:
    """Format the p-value of a variant's change from the first variant, or return empty text if it has none."""
    return "" if not change or change["p"] is None else f"{change['p']:.2g}"


def _group_prediction_errors(predictions: Sequence[Mapping[str, Any]]) -> list[tuple[str, dict[str, Any]]]:
    """Return (variant name, {predictor: mean squared error}) for each variant."""
    by_variant: dict[str, dict[str, Any]] = {}
    for prediction in predictions:
        by_variant.setdefault(prediction["variant"], {})[prediction["predictor"]] = prediction["squared_error"]
    return list(by_variant.items())


def _list_setup_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return (heading, text) rows: the software and settings that all variants share, then each variant's own."""
    shared = Setup.from_dict(summary["setup"])
    rows = shared.rows()
    for variant in summary["variants"][:MAX_SERIES]:
        settings = {key: value for key, value in variant["setup"]["settings"].items() if key not in shared.settings}
        if settings:
            _, text = evolve(shared, settings=settings).rows()[-1]  # the last row lists the settings
            rows.append((f"With {variant['name']}", text))
    return rows
