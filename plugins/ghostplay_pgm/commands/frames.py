"""The `ghostplay frames` command, which makes training images for the neural renderer of `ghostplay direct --video`.

It ray traces plays (simulated performances of a level), each in one visual style, such as neon or day.
"""

from pathlib import Path
from typing import Annotated

import typer

from ghostplay_pgm.synthesis.filming import film


def command(
    out: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    game: Annotated[str, typer.Option(metavar="NAME", help="The game.")] = "beatsaber",
    maps: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="A map, or a folder of them. [default: the demo]")
    ] = None,
    clips: Annotated[int, typer.Option(metavar="N", min=1, help="The number of plays, each in one style.")] = 48,
    frames: Annotated[int, typer.Option(metavar="N", min=2, help="The number of images of each play.")] = 30,
    width: Annotated[int, typer.Option(metavar="N", min=32, max=4096, help="The image width in pixels.")] = 256,
    height: Annotated[int, typer.Option(metavar="N", min=32, max=4096, help="The image height in pixels.")] = 144,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same plays.")] = 0,
) -> None:
    """Render plays, as training data for `direct --video`."""
    film(out, game=game, maps=maps or (), clips=clips, frames=frames, size=(width, height), seed=seed)
    print(f"Rendered {clips * frames} frames into {out}")
