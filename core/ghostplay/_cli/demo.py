"""The `ghostplay demo` command, which playtests a game's example map, and saves that map beside the report.

The flags `generator`, `selector`, `tracker`, `simulator` and `difficulty_model` name the parts of the simulation that
propose motion, pick among proposals, model the body, apply the rules and estimate difficulty.
"""

from pathlib import Path
from typing import Annotated

import typer

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.playtest import playtest
from ghostplay._cli.terminal import print_stderr
from ghostplay._util.files import read_tree
from ghostplay._util.outputs import Output


def demo(
    game: Annotated[str | None, typer.Option(metavar="NAME", help="The game. [default: beatsaber]")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the report and the map here.")] = Path("demo"),
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier demo in --out.")] = False,
    generator: flags.Generator = None,
    selector: flags.Selector = None,
    tracker: flags.Tracker = None,
    settings: flags.Settings = None,
    simulator: flags.Simulator = None,
    difficulty_model: flags.DifficultyModel = None,
) -> None:
    """Playtest the example map that comes with a game."""
    example = ghostplay.example(game)
    files = read_tree(example)
    output = Output(out, "demo", overwrite=overwrite, inputs=[example])
    output.check([*files, *output.written()])  # refuse now, and not after the playtest
    playtest(
        [example],
        out=out,
        overwrite=overwrite,
        game=game,
        generator=generator,
        selector=selector,
        tracker=tracker,
        simulator=simulator,
        difficulty_model=difficulty_model,
        settings=settings,
    )
    output.save(files, is_stale=lambda name: True)  # also removes the map files of an earlier demo
    print_stderr(f"The map is {out / example.name}")
