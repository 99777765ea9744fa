"""`ghostplay demo`."""

from pathlib import Path
from typing import Annotated

import typer

import ghostplay
from ghostplay._base.files import content_of, write_atomically
from ghostplay._cli import flags
from ghostplay._cli.playtest import playtest
from ghostplay._cli.terminal import note
from ghostplay._playtest.report.folder import check_free


def demo(
    game: Annotated[str | None, typer.Option(metavar="NAME", help="Whose example. [default: beatsaber]")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the report, and a copy of the map.")] = Path("demo"),
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier demo in --out.")] = False,
    generator: flags.Generator = None,
    selector: flags.Selector = None,
    tracker: flags.Tracker = None,
    settings: flags.Settings = None,
    simulator: flags.Simulator = None,
) -> None:
    """Playtest the example map that comes with a game."""
    example = ghostplay.example(game)
    if not overwrite:
        check_free(out, example.name)
    playtest(
        [example],
        out=out,
        overwrite=overwrite,
        game=game,
        generator=generator,
        selector=selector,
        tracker=tracker,
        simulator=simulator,
        settings=settings,
    )
    for name, content in content_of(example).items():
        write_atomically(out / name, content)
    note(f"The map is {out / example.name}")
