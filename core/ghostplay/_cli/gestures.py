"""The command `ghostplay gestures`, which lists the gestures (swings of one hand) in recordings of play."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.terminal import for_each_path, plain, print_json, show, table
from ghostplay._playtest.wording import format_count


def gestures(
    paths: flags.Replays,
    model: Annotated[Path | None, typer.Option(metavar="FILE", help="A recogniser that you trained.")] = None,
    as_json: flags.Json = False,
    game: flags.Game = None,
    registry: flags.Registry = None,
) -> None:
    """List the swings in a replay, each with its hand and direction, from the motion alone."""

    def report(path: Path) -> None:
        result = ghostplay.gestures(path, model=model, game=game, registry=registry)
        if as_json:
            print_json(result.to_dict())
        else:
            _show_counts(result)

    for_each_path(paths, as_json, report)


def _show_counts(result: ghostplay.Gestures) -> None:
    """Print a table of the number of gestures in each direction, for each hand."""
    counts = Counter((row["direction"], row["hand"]) for row in result.columns().rows())
    rows = ([direction, counts[direction, "left"], counts[direction, "right"]] for direction in ghostplay.DIRECTIONS)
    show(
        plain(f"{result.path.name}: {format_count(counts.total(), 'gesture')}", "bold"),
        table(["Direction", "Left hand", "Right hand"], rows, numbers=slice(1, None)),
        plain("--json gives each gesture's start and end.", "dim"),
        "",
    )
