"""The `ghostplay captions` command, which makes training data for `ghostplay direct`, the text-to-motion command.

It saves plays (human or simulated performances of a level) with a generated sentence for each move in them.
"""

from pathlib import Path
from typing import Annotated

import typer

from ghostplay_pgm.captioning import caption


def command(
    out: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to add the captioned plays to.")],
    game: Annotated[str, typer.Option(metavar="NAME", help="The game.")] = "beatsaber",
    replays: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="A human replay, or a folder of them.")
    ] = None,
    maps: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="A map for simulated players, or a folder of them.")
    ] = None,
    player: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A simulated player to use. [default: all]")
    ] = None,
    plays: Annotated[int, typer.Option(metavar="N", min=0, help="The number of simulated plays.")] = 100,
    seconds: Annotated[float, typer.Option(metavar="S", min=2, help="The maximum length to keep of each play.")] = 60,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same plays.")] = 0,
) -> None:
    """Caption plays, as training data for `direct`."""
    added_count = caption(
        out,
        game=game,
        replays=replays or (),
        maps=maps or (),
        players=player or (),
        plays=plays,
        seconds=seconds,
        seed=seed,
    )
    print(f"Added {added_count} plays with generated captions to {out}")
