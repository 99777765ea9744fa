"""`ghostplay new`."""

from pathlib import Path
from typing import Annotated

import typer

import ghostplay
from ghostplay._cli.terminal import plain, show
from ghostplay._kit.new import USES


def new(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(USES)}.")],
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as my-selector.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="A new or empty folder. [default: ./NAME]")] = None,
) -> None:
    """Write a small plugin that works at once, with its tests."""
    out = ghostplay.new_plugin(kind, name, out)
    show(plain(f"{out} holds the {kind} {name}. In that folder:", "bold"))
    show(*map(plain, ["  pip install --editable .", f"  ghostplay check {name}", f"  {USES[kind]} {name}"]))
