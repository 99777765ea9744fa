"""`ghostplay redo`."""

import re
from pathlib import Path
from typing import Annotated

import typer

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.flag_groups import expand_groups
from ghostplay._cli.generate import DesignerName, Like
from ghostplay._cli.summary import summary
from ghostplay._cli.terminal import ProgressBar, for_each, note, print_json, show
from ghostplay._generation.api import PLAYTEST_NAME
from ghostplay._playtest.report.folder import REPORT_NAME
from ghostplay._util.errors import ConfigError

_SPAN = re.compile(r"\s*(\d+(?:\.\d*)?)\s*(?:-|\u2013|:|to)\s*(\d+(?:\.\d*)?)\s*")


@expand_groups
def redo(
    path: flags.Map,
    beats: Annotated[str, typer.Option(metavar="FROM-TO", help="The stretch, as in 32-48. The last beat is kept.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder, for the copy.")],
    level: Annotated[str | None, typer.Option(metavar="ID", help="If the map has several.")] = None,
    new_rhythm: Annotated[bool, typer.Option("--new-rhythm", help="Take the times from the song.")] = False,
    like: Like = None,
    designer: DesignerName = None,
    seed: flags.Seed = 0,
    as_json: flags.Json = False,
    *,
    options: flags.GameGroup,
    workers: flags.LocalWorkerGroup,
) -> None:
    """Write one stretch of your map anew, in a copy that keeps the rest."""
    if not (span := _SPAN.fullmatch(beats)):
        raise ConfigError(f"--beats {beats}: give the first beat and the last, as in 32-48")

    def work(path: Path) -> None:
        with ProgressBar().shown(path.name) as progress:
            result = ghostplay.redo(
                path,
                out,
                beats=(float(span[1]), float(span[2])),
                level=level,
                new_rhythm=new_rhythm,
                like=like,
                designer=designer,
                seed=seed,
                workers=workers,
                progress=progress,
                **options,
            )
        print_json(result.to_dict()) if as_json else show(*summary(result))
        note(f"The copy is {out}, and its report {out / PLAYTEST_NAME / REPORT_NAME}")

    for_each([path], as_json, work)
