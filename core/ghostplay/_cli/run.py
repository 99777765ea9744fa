"""`ghostplay run`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType
from rich.text import Text

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.flag_groups import expand_groups
from ghostplay._cli.terminal import ProgressBar, note, plain, print_json, show, table, warn
from ghostplay._experiments.page import chance, metric_text, shown
from ghostplay._playtest.wording import counted


@expand_groups
def run(
    experiment: Annotated[Path, typer.Argument(metavar="EXPERIMENT.yaml", help="docs/experiments.md gives its keys.")],
    *,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go. [default: the file's, or out/NAME]")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="A key of the file, as in 'maps=[MyMaps]'.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check everything, count the jobs, and stop.")] = False,
    workers: flags.WorkerGroup,
    as_json: flags.Json = False,
    registry: flags.Registry = None,
) -> None:
    """Run an experiment. Run again, it plays only what is missing or has changed."""
    changes = flags.parse_changes(settings)
    if dry_run:
        counts = ghostplay.check_experiment(experiment, out, changes=changes, registry=registry, workers=workers)
        warn(experiment, counts["unreadable"])
        print_json(counts) if as_json else show(*_counts(counts))
        return
    with ProgressBar().shown(experiment.name) as progress:
        summary = ghostplay.run_experiment(
            experiment, out, changes=changes, registry=registry, workers=workers, progress=progress
        ).to_dict()
    print_json(summary) if as_json else show(*_summary(summary))
    note(f"The summary is {Path(summary['out'], 'summary.html')}")


def _counts(counts: Mapping[str, Any]) -> Iterator[RenderableType]:
    parts = (
        counted(counts["pairs"], "pair"),
        counted(len(counts["variants"]), "variant"),
        counted(len(counts["seeds"]), "seed"),
    )
    yield plain(f"{counted(counts['jobs'], 'job')}, into {counts['out']}: {', '.join(parts)}", "bold")
    yield from map(plain, counts["variants"])


def _summary(summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    counts = f"{counted(summary['rows'], 'row')}, {summary['played']} played now, {summary['failed']} failed"
    yield plain(f"{summary['name']}: {counts}", "bold")
    headers = ["Variant", "Levels", summary["measure"].capitalize(), "Change", "p"]
    rows = [
        [_name(v), v["count"], shown(v), shown(v["change"], "+.4f"), chance(v["change"])] for v in summary["variants"]
    ]
    if "real" in summary["variants"][0]:
        headers.append("r with people")
        rows = [[*row, _r(one["real"])] for row, one in zip(rows, summary["variants"], strict=True)]
    yield table(headers, rows, numbers=slice(1, None))
    yield from _metrics(summary["variants"])
    if summary["predictions"]:
        rows = [
            [one["predictor"], one["variant"], _r(one), shown(one["squared_error"], ".5f"), chance(one["change"])]
            for one in summary["predictions"]
        ]
        yield from ("", table(["Predictor", "Simulated by", "r", "Squared error", "p"], rows, numbers=slice(2, None)))


def _metrics(variants: Sequence[Mapping[str, Any]]) -> Iterator[RenderableType]:
    """The metric that every experiment has is shown only beside others, or if it gives a warning."""
    names = list(variants[0]["metrics"])
    if len(names) > 1 or any(variant["warnings"] for variant in variants):
        rows = ([variant["name"], *map(metric_text, variant["metrics"].values())] for variant in variants)
        yield from ("", table(["Variant", *names], rows, numbers=slice(1, None)))


def _name(variant: Mapping[str, Any]) -> Text:
    return plain(f"{variant['name']} (see the warning)", "yellow") if variant["warnings"] else plain(variant["name"])


def _r(agreement: Mapping[str, Any]) -> str:
    return "" if agreement["r"] is None else f"{agreement['r']:.3f}"
