"""`ghostplay playtest`."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from rich.console import RenderableType
from rich.text import Text

from ghostplay import _wording as wording
from ghostplay._cli import flags
from ghostplay._cli.terminal import SEVERITY_STYLES, for_each, note, plain, print_json, progress_bar, show, table, warn
from ghostplay._files import distinct_names
from ghostplay._model.finding import Finding, Severity
from ghostplay._playtest import api
from ghostplay._playtest.results import PlayerResults, Playtest
from ghostplay._report.folder import REPORT_NAME, check_free, save
from ghostplay._workers import usable_cores


class FailOn(StrEnum):
    WARNING = "warning"
    ERROR = "error"


def playtest(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="A map's folder, zip or Info.dat, or beatsaver:ID.")
    ],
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
    settings: flags.Settings = None,
    game: flags.Game = None,
    registry: flags.Registry = None,
    workers: flags.Workers = None,
) -> None:
    """Play levels with simulated players: who passes, where they stumble and why."""
    folders, severities = _folders(paths, out), set[Severity]()

    def work(path: Path) -> None:
        if (folder := next(folders)) and not overwrite:
            check_free(folder)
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
                settings=flags.parse_settings(settings),
                game=game,
                registry=registry,
                workers=workers or usable_cores(),
                progress=progress,
            )
        warn(path, [*result.source.warnings, *(f"{id} is skipped: {why}" for id, why in result.skipped.items())])
        severities.update(finding.severity for played in result.levels for finding in played.findings)
        if not as_json:
            show(*_summary(result))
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


def _summary(result: Playtest) -> Iterator[RenderableType]:
    yield plain(f"{result.source.title or result.source.path.name}: {wording.verdict(result.levels)}", "bold")
    names = [player.name for player in result.levels[0].players]
    rows = (
        [level.id, "" if level.rating is None else f"{level.rating:.1f}", *map(_cell, level.players)]
        for level in result.levels
    )
    yield table(["Level", "Stars", *names], rows, numbers=slice(1, None))
    yield plain("Each cell: accuracy, and runs passed.", "dim")
    if measures := result.levels[0].players[0].effort:
        headers = ["Level", "Player", *(", ".join(wording.measure(name)) for name in measures)]
        efforts = (
            [level.id, one.name, *(f"{value:.1f}" for value in one.effort.values())]
            for level in result.levels
            for one in level.players
        )
        yield from ("", table(headers, efforts, numbers=slice(2, None)))
    for level in result.levels:
        if grave := [finding for finding in level.findings if finding.severity > Severity.INFO]:
            yield from ("", plain(level.id, "bold"), table(["", "", ""], map(_finding_row, grave)))
    yield ""


def _cell(player: PlayerResults) -> Text:
    style = {"passes": "green", "scrapes": "yellow", "fails": "red"}[wording.standing(player)]
    return Text.assemble(f"{player.accuracy:.1%} ", (wording.passes(player), style))


def _finding_row(finding: Finding) -> list[object]:
    more = f" ({len(finding.also_at_s)} more like it.)" if finding.also_at_s else ""
    severity = plain(finding.severity, SEVERITY_STYLES[str(finding.severity)])
    return [severity, wording.place(finding.start_s, finding.beat), finding.message + more]
