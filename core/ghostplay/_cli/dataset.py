"""`ghostplay dataset`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.flag_groups import expand_groups
from ghostplay._cli.terminal import ProgressBar, new_app, plain, print_json, show, table

Out = Annotated[Path, typer.Option(metavar="DIR", help="The dataset to start or add to.")]
Share = Annotated[
    float | None,
    typer.Option(metavar="0..1", min=0, max=1, help="Of players and of maps, in a new dataset. [default: 0.1]"),
]

dataset = new_app(help="Make datasets of plays to train on. A command that was stopped resumes when run again.")


@dataset.command()
@expand_groups
def build(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="A replay, a tar of them, or a folder.")],
    *,
    out: Out,
    maps: flags.Maps = None,
    download: flags.Download = False,
    rebuild: Annotated[bool, typer.Option(help="With no map, rebuild the level from the replay.")] = True,
    keep_irregular: Annotated[
        bool, typer.Option("--keep-irregular", help="Keep plays with modifiers or in other modes.")
    ] = False,
    mirror: Annotated[bool, typer.Option("--mirror", help="Add each play again, left for right.")] = False,
    hold_out: Annotated[bool, typer.Option("--hold-out", help="Keep these players and maps out of training.")] = False,
    held_out_share: Share = None,
    as_json: flags.Json = False,
    options: flags.GameGroup,
    workers: flags.WorkerGroup,
) -> None:
    """Add people's replays, each checked and paired with its map."""
    with ProgressBar().shown(out.name) as progress:
        ghostplay.build_dataset(
            paths,
            out,
            maps=maps or (),
            download=download,
            rebuild=rebuild,
            keep_irregular=keep_irregular,
            mirror=mirror,
            hold_out=hold_out,
            held_out_share=held_out_share,
            **options,
            workers=workers,
            progress=progress,
        )
    info(out, as_json=as_json)


@dataset.command()
@expand_groups
def synth(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="A map, or a folder of maps.")],
    *,
    out: Out,
    people: Annotated[int, typer.Option(metavar="N", min=1, help="How many people to invent.")] = 40,
    players: Annotated[
        list[str] | None, typer.Option("--player", metavar="NAME", help="Have this player play instead; repeatable.")
    ] = None,
    plays_each: Annotated[int, typer.Option(metavar="N", min=1, help="Levels that each of them plays.")] = 6,
    level: flags.Level = None,
    seed: flags.Seed = 0,
    held_out_share: Share = None,
    as_json: flags.Json = False,
    options: flags.PresetGroup,
    workers: flags.WorkerGroup,
) -> None:
    """Add plays by simulated people, marked as synthetic."""
    with ProgressBar().shown(out.name) as progress:
        ghostplay.synth_dataset(
            paths,
            out,
            people=people,
            players=players or (),
            plays_each=plays_each,
            level=level,
            seed=seed,
            held_out_share=held_out_share,
            **options,
            workers=workers,
            progress=progress,
        )
    info(out, as_json=as_json)


@dataset.command()
def info(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A dataset.")],
    rejections: Annotated[bool, typer.Option("--rejections", help="List each rejected replay instead.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Show what a dataset holds, and what it rejected."""
    opened = ghostplay.Dataset.open(folder)
    if rejections:
        for one in opened.rejections().rows():
            print_json(one) if as_json else show(plain(f"{one['reason']}: {one['file']}: {one['detail']}"))
    elif as_json:
        print_json(opened.summary())
    else:
        show(*_described(opened.summary()))


def _described(summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    yield plain(f"{summary['path']}: plays of {summary['game']}", "bold")
    rows = map(_row, summary["splits"])
    yield table(["Split", "By", "Plays", "Players", "Maps", "Minutes"], rows, numbers=slice(2, None))
    if summary["rejected"]:
        yield from ("", table(["Rejected as", "Replays"], summary["rejected"].items(), numbers=slice(1, None)))
        yield plain("`ghostplay dataset info --rejections` names each.", "dim")


def _row(split: Mapping[str, Any]) -> list[object]:
    counts = (split[key] for key in ("plays", "players", "maps"))
    return [split["split"], "synthetic" if split["synthetic"] else "human", *counts, f"{split['motion_s'] / 60:,.1f}"]
