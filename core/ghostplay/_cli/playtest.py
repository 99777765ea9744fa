"""`ghostplay playtest`."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ghostplay._base.files import check_writable, distinct_names
from ghostplay._cli import flags
from ghostplay._cli.summary import summary
from ghostplay._cli.terminal import for_each, note, print_json, progress_bar, show, warn
from ghostplay._model.finding import Severity
from ghostplay._playtest import api
from ghostplay._playtest.report.folder import REPORT_NAME, check_free, save
from ghostplay._running.pool import usable_cores


class FailOn(StrEnum):
    WARNING = "warning"
    ERROR = "error"


def playtest(
    paths: flags.Paths,
    level: flags.Level = None,
    players: flags.Players = None,
    runs: flags.Runs = None,
    seed: flags.Seed = 0,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report, tables and replays here.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier playtest in --out.")] = False,
    fail_on: Annotated[FailOn | None, typer.Option(help="Exit with 1 on a finding at least this grave.")] = None,
    as_json: flags.Json = False,
    preset: flags.Preset = None,
    generator: flags.Generator = None,
    selector: flags.Selector = None,
    simulator: flags.Simulator = None,
    tracker: flags.Tracker = None,
    demand: flags.Demand = None,
    settings: flags.Settings = None,
    game: flags.Game = None,
    registry: flags.Registry = None,
    workers: flags.Workers = None,
) -> None:
    """Play levels with simulated players: who passes, where they stumble and why."""
    folders, severities = _folders(paths, out), set[Severity]()

    def work(path: Path) -> None:
        if folder := next(folders):
            if not overwrite:
                check_free(folder)
            check_writable(folder)
        with progress_bar(path.name) as progress:
            result = api.playtest(
                path,
                players=players or None,
                level=level,
                runs=runs,
                seed=seed,
                preset=preset,
                generator=generator,
                selector=selector,
                simulator=simulator,
                tracker=tracker,
                demand=demand,
                settings=flags.parse_settings(settings),
                game=game,
                registry=registry,
                workers=workers or usable_cores(),
                progress=progress,
            )
        warn(path, [*result.source.warnings, *(f"{id} is skipped: {why}" for id, why in result.skipped.items())])
        severities.update(finding.severity for played in result.levels for finding in played.findings)
        if not as_json:
            show(*summary(result))
        if folder:
            save(result, folder, overwrite=overwrite)
            note(f"The report is {folder / REPORT_NAME}")
        if as_json:
            print_json(result.to_dict())

    for_each(paths, as_json, work)
    if not (out or as_json):
        note("Add --out FOLDER for a report with a 3D view, and for replays.", "dim")
    if fail_on and any(severity >= Severity[fail_on.name] for severity in severities):
        raise typer.Exit(1)


def _folders(paths: Sequence[Path], out: Path | None) -> Iterator[Path | None]:
    """With several maps, each gets a folder of its own."""
    is_info = [path.stem.casefold() == "info" for path in paths]
    stems = [
        (path.resolve().parent.name if info else path.resolve().stem) for path, info in zip(paths, is_info, strict=True)
    ]
    return (out / name if out and len(paths) > 1 else out for name in distinct_names(stems))
