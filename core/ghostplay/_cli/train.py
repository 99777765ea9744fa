"""`ghostplay train`, which trains a component (a learned part of the simulation, such as a motion generator).

It prints each progress report, whose `figures` are metrics such as the loss. In distributed training, only the first
process (rank 0) shows the progress bar and the final message.
"""

from pathlib import Path
from typing import Annotated

import typer

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.terminal import ProgressBar, print_json, print_stderr
from ghostplay._training.run import is_first_process


def train(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="The training config's YAML file.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The run's folder, in place of the config's.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Override a key of the config, as in settings.steps=50."),
    ] = None,
    as_json: flags.Json = False,
    registry: flags.Registry = None,
) -> None:
    """Train a component. An interrupted run resumes when you repeat the command."""
    bar = ProgressBar()

    def on_report(report: ghostplay.TrainingReport) -> None:
        bar(report.step, report.steps)
        if as_json:
            print_json({"step": report.step, "steps": report.steps, **report.figures})
        else:
            figures = ", ".join(f"{name} {value:.4g}" for name, value in report.figures.items())
            print_stderr(f"step {report.step:,} of {report.steps:,}: {figures}")

    with bar.shown(config.name, disable=not is_first_process()):
        results = ghostplay.train(
            config, out, changes=flags.parse_overrides(settings), registry=registry, on_report=on_report
        )
    if is_first_process():
        print_stderr(f"Training is done; {results.out} holds the results.")
