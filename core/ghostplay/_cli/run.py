"""`ghostplay run`, which runs an experiment and prints its summary.

An experiment compares variants, which are combinations of settings such as the motion generator. It plays every pair of
a simulated player and a level, under each variant and random seed. The measure is the main result that is compared,
such as accuracy, and metrics are further statistics of the motion. Predictors are models of real people's scores.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.flag_groups import expand_groups
from ghostplay._cli.terminal import ProgressBar, plain, print_json, print_stderr, print_warnings, show, table
from ghostplay._experiments.page import format_mean, format_metric, format_p_value
from ghostplay._playtest.wording import format_count


@expand_groups
def run(
    experiment: Annotated[Path, typer.Argument(metavar="EXPERIMENT.yaml", help="The experiment's YAML file.")],
    *,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go. [default: the file's, or out/NAME]")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a key, as in 'maps=[MyMaps]'.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check everything, count the jobs, and stop.")] = False,
    workers: flags.WorkerGroup,
    as_json: flags.Json = False,
    registry: flags.Registry = None,
) -> None:
    """Run an experiment. A second run plays only what is missing or has changed."""
    changes = flags.parse_overrides(settings)
    if dry_run:
        counts = ghostplay.check_experiment(experiment, out, changes=changes, registry=registry, workers=workers)
        print_warnings(experiment, counts["unreadable"])
        if as_json:
            print_json(counts)
        else:
            show(*_render_counts(counts))
        return
    with ProgressBar().shown(experiment.name) as progress:
        results = ghostplay.run_experiment(
            experiment, out, changes=changes, registry=registry, workers=workers, progress=progress
        )
    if as_json:
        print_json(results.to_dict())
    else:
        show(*_render_summary(results.to_dict()))
    print_stderr(f"The summary is {results.out / 'summary.html'}")


def _render_counts(counts: Mapping[str, Any]) -> Iterator[RenderableType]:
    """Yield the lines of a dry run: how much there is to play, and the variants' names."""
    factors = (
        format_count(counts["pairs"], "pair"),
        format_count(len(counts["variants"]), "variant"),
        format_count(len(counts["seeds"]), "seed"),
    )
    yield plain(f"{format_count(counts['jobs'], 'job')}, into {counts['out']}: {', '.join(factors)}", "bold")
    yield from map(plain, counts["variants"])


def _render_summary(summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    """Yield a heading, and the tables of variants, metrics and predictors."""
    counts = f"{format_count(summary['rows'], 'row')}, {summary['played']} played now, {summary['failed']} failed"
    yield plain(f"{summary['name']}: {counts}", "bold")
    variants = summary["variants"]
    yield _variants_table(variants, summary["measure"])
    # Every experiment has the metric `impossible-motion`. By itself, it is worth a table only if it gave a warning.
    metric_names = list(variants[0]["metrics"])
    if len(metric_names) > 1 or any(variant["warnings"] for variant in variants):
        rows = ([variant["name"], *map(format_metric, variant["metrics"].values())] for variant in variants)
        yield ""
        yield table(["Variant", *metric_names], rows, numbers=slice(1, None))
    if summary["predictions"]:
        yield ""
        yield _predictors_table(summary["predictions"])


def _variants_table(variants: Sequence[Mapping[str, Any]], measure: str) -> RenderableType:
    """Tabulate each variant's mean measure, and its change from the first variant, with that change's p-value.

    If the experiment has real people's scores, a last column gives the correlation with those.
    """
    has_real_scores = "real" in variants[0]
    headers = ["Variant", "Levels", measure.capitalize(), "Change", "p"]
    if has_real_scores:
        headers.append("r with people")
    rows = []
    for variant in variants:
        name = plain(f"{variant['name']} (see the warning)", "yellow") if variant["warnings"] else variant["name"]
        change = variant["change"]
        row = [name, variant["count"], format_mean(variant), format_mean(change, "+.4f"), format_p_value(change)]
        if has_real_scores:
            row.append(_format_correlation(variant["real"]["r"]))
        rows.append(row)
    return table(headers, rows, numbers=slice(1, None))


def _predictors_table(predictions: Sequence[Mapping[str, Any]]) -> RenderableType:
    """Tabulate how well each predictor matches real scores. `p` compares its squared error with the first row's."""
    rows = [
        [
            prediction["predictor"],
            prediction["variant"],
            _format_correlation(prediction["r"]),
            format_mean(prediction["squared_error"], ".5f"),
            format_p_value(prediction["change"]),
        ]
        for prediction in predictions
    ]
    return table(["Predictor", "Simulated by", "r", "Squared error", "p"], rows, numbers=slice(2, None))


def _format_correlation(r: float | None) -> str:
    return "" if r is None else f"{r:.3f}"
