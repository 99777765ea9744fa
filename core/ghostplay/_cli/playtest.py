"""`ghostplay playtest`."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.flag_groups import expand_groups
from ghostplay._cli.output_names import folder_names
from ghostplay._cli.summary import remarks, summary
from ghostplay._cli.terminal import ProgressBar, for_each, note, print_json, show, warn
from ghostplay._playtest.report.folder import COPY_NAME, REPORT_NAME, check_out, save
from ghostplay._playtest.report.map_copy import bookmark_in_place
from ghostplay._types.finding import Severity
from ghostplay._util.errors import GhostplayError


class FailOn(StrEnum):
    WARNING = "warning"
    ERROR = "error"


@expand_groups
def playtest(
    paths: flags.Paths,
    *,
    runs: flags.RunGroup,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report, tables and replays here.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier playtest in --out.")] = False,
    fail_on: Annotated[FailOn | None, typer.Option(help="Exit with 1 on a problem at least this severe.")] = None,
    as_json: flags.Json = False,
    components: flags.ComponentGroup,
    workers: flags.WorkerGroup,
    with_info: flags.Info = False,
    bookmarks: flags.Bookmarks = False,
    no_cache: flags.NoCache = False,
) -> None:
    """Play levels with simulated players: who passes, where they stumble and why."""
    options = runs | components
    folders, severities, bar = _folders(paths, out), set[Severity](), ProgressBar()
    refusals = list(_refusals(paths, folders, overwrite=overwrite, with_copy=bookmarks))
    wanted = [path for path, refusal in zip(paths, refusals, strict=True) if not refusal]
    results = ghostplay.playtest_many(wanted, workers=workers, progress=bar, cache=not no_cache, **options)

    def report(path: Path) -> None:
        folder, refusal = folders.pop(0), refusals.pop(0)
        with bar.shown(path.name):
            result = refusal or next(results)
        if isinstance(result, GhostplayError):
            raise result
        warn(path, remarks(result))
        severities.update(severity for severity in Severity if result.count(severity))
        if folder:
            save(result, folder, overwrite=overwrite, bookmarks=bookmarks)
        if not as_json:
            show(*summary(result, with_info=with_info))
        if folder:
            note(f"The report is {folder / REPORT_NAME}")
        for written in ([folder / COPY_NAME] if folder else bookmark_in_place(result)) if bookmarks else ():
            note(f"The bookmarks are in {written}")
        if as_json:
            print_json(result.to_dict())

    with closing(results):
        for_each(paths, as_json, report, only_prints=not (out or bookmarks or fail_on))
    if not (out or as_json):
        note("Add --out FOLDER for a report with a 3D view, and for replays.", "dim")
    if fail_on and any(severity >= Severity[fail_on.name] for severity in severities):
        raise typer.Exit(1)


def _folders(paths: Sequence[Path], out: Path | None) -> list[Path | None]:
    """With several maps, each gets a folder of its own."""
    if out is None or len(paths) == 1:
        return [out] * len(paths)
    return [out / name for name in folder_names(paths)]


def _refusals(
    maps: Sequence[Path], folders: Sequence[Path | None], *, overwrite: bool, with_copy: bool
) -> Iterator[GhostplayError | None]:
    """Yield for each map why its results could not be saved, or None, so that it is not played in vain."""
    locations = {map.resolve() for map in maps}
    input_folders = locations.union(*(location.parents for location in locations))
    for map, folder in zip(maps, folders, strict=True):
        try:
            if folder:
                check_out(map, folder, overwrite=overwrite, with_copy=with_copy)
            if folder and with_copy and (folder / COPY_NAME).resolve() in input_folders:
                raise GhostplayError(f"{folder / COPY_NAME}: holds one of this command's inputs; choose another folder")
        except GhostplayError as error:
            yield error
        else:
            yield None
