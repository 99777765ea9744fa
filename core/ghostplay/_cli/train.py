"""`ghostplay train`."""

from pathlib import Path
from typing import Annotated

import typer

from ghostplay._apps.training.config import read_plan
from ghostplay._apps.training.run import is_first_process, run
from ghostplay._cli import flags
from ghostplay._cli.terminal import note, print_json, progress_bar
from ghostplay._config.document import Document
from ghostplay._config.registry import load_registry


def train(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML file; docs/training.md gives its keys.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="In place of the config's.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A key of the config, as in settings.steps=50."),
    ] = None,
    as_json: flags.Json = False,
    registry: flags.Registry = None,
) -> None:
    """Train a component. A run that was stopped resumes when run again."""
    layers, changes = load_registry(registry), flags.parse_changes(settings) | {"out": out}
    plan = read_plan(config, layers, Document.of(changes, "option"))
    with progress_bar(config.name, shown=is_first_process()) as progress:
        for report in run(plan, layers):
            progress(report.step, report.steps)
            if as_json:
                print_json({"step": report.step, "steps": report.steps, **report.figures})
            else:
                figures = ", ".join(f"{name} {value:.4g}" for name, value in report.figures.items())
                note(f"step {report.step:,} of {report.steps:,}: {figures}")
    if is_first_process():
        note(f"Training is done; {plan.config.out} holds the results.")
