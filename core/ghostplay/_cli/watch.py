"""`ghostplay watch`."""

import itertools
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
from rich.console import RenderableType

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.compare import finding_rows
from ghostplay._cli.flag_groups import expand_groups
from ghostplay._cli.pipes import has_reader_left
from ghostplay._cli.summary import remarks, summary
from ghostplay._cli.terminal import ProgressBar, complain, note, plain, print_json, show, table, warn
from ghostplay._playtest.changes import Stored, findings_changed
from ghostplay._playtest.report.folder import REPORT_NAME, check_out, write_playtest
from ghostplay._playtest.report.map_copy import bookmark_in_place
from ghostplay._playtest.results import Playtest
from ghostplay._util.errors import GhostplayError

_REVISIONS = 9973  # the report takes its revision from the width of an image


@expand_groups
def watch(
    path: flags.Map,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep a report here, which reloads itself.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier playtest in --out.")] = False,
    with_info: flags.Info = False,
    bookmarks: flags.Bookmarks = False,
    *,
    runs: flags.RunGroup,
    as_json: flags.Json = False,
    components: flags.ComponentGroup,
    workers: flags.LocalWorkerGroup,
    no_cache: flags.NoCache = False,
) -> None:
    """Playtest a map each time that it is saved, playing again only what changed. Ctrl-C stops it."""
    options = runs | components
    bar = ProgressBar()
    if out:
        check_out(path, out, overwrite=overwrite, with_copy=bookmarks)
    revisions = itertools.count(int(time.time()))  # so that a page from an earlier watch reloads too

    def publish(result: Playtest, last: Playtest | None) -> None:
        warn(path, remarks(result))
        if not as_json:
            show(*summary(result, with_info=with_info), *(_changes(last, result) if last else ()))
        if out:
            check_out(path, out, overwrite=overwrite or bool(last), with_copy=bookmarks)
            revision = 1 + next(revisions) % _REVISIONS
            write_playtest(result, out, overwrite=overwrite or bool(last), bookmarks=bookmarks, revision=revision)
        elif bookmarks:
            bookmark_in_place(result)
        if as_json:
            print_json(result.to_dict())
        if has_reader_left():
            raise typer.Exit

    with closing(ghostplay.watch(path, workers=workers, progress=bar, cache=not no_cache, **options)) as results:
        with bar.shown(path.name):
            last = next(results)
        assert isinstance(last, Playtest)  # a first one that fails raises
        publish(last, None)
        note(f"Watching {path}. {f'Open {out / REPORT_NAME} once; it follows each save. ' if out else ''}Ctrl-C stops.")
        for result in results:
            try:
                if isinstance(result, GhostplayError):
                    raise result
                publish(result, last)
                last = result
            except GhostplayError as error:
                complain(error)
                if as_json:
                    print_json({"path": str(path), "error": str(error)})


def _changes(old: Playtest, new: Playtest) -> Iterator[RenderableType]:
    before, rows = {level.id: level for level in Stored.of(old.to_dict()).levels}, []
    for level in (level for level in Stored.of(new.to_dict()).levels if level.id in before):
        rows += [[level.id, *row] for row in finding_rows(findings_changed(before[level.id], level))]
    yield plain(
        f"The save of {time.strftime('%H:%M:%S')}{':' if rows else ' fixed no fault, and brought in none.'}", "bold"
    )
    yield from [table([""] * 4, rows)] if rows else ()
