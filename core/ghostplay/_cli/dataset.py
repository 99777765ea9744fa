"""`ghostplay dataset`, whose subcommands make training datasets and describe them.

A dataset holds plays. A play is one recorded attempt at a level: a person's replay, or a simulated (synthetic) one.
Each `...Group` parameter stands for several flags, and receives their parsed value.
"""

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
HeldOutFraction = Annotated[
    float | None,
    typer.Option(
        metavar="0..1",
        min=0,
        max=1,
        help="The fraction of players and of maps that a new dataset holds out. [default: 0.1]",
    ),
]

dataset = new_app(help="Make datasets of plays to train on. An interrupted command resumes when you repeat it.")


@dataset.command()
@expand_groups
def build(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="A replay, a tar of them, or a folder.")],
    *,
    out: Out,
    maps: flags.Maps = None,
    download: flags.Download = False,
    rebuild: Annotated[bool, typer.Option(help="If a map is missing, rebuild its level from the replay.")] = True,
    keep_irregular: Annotated[
        bool, typer.Option("--keep-irregular", help="Keep plays with modifiers or in other modes.")
    ] = False,
    mirror: Annotated[bool, typer.Option("--mirror", help="Also add a mirrored copy of each play.")] = False,
    hold_out: Annotated[bool, typer.Option("--hold-out", help="Keep these players and maps out of training.")] = False,
    held_out_share: HeldOutFraction = None,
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
        list[str] | None,
        typer.Option("--player", metavar="NAME", help="Use this player, not invented people; repeatable."),
    ] = None,
    plays_each: Annotated[int, typer.Option(metavar="N", min=1, help="How many levels each of them plays.")] = 6,
    level: flags.Level = None,
    seed: flags.Seed = 0,
    held_out_share: HeldOutFraction = None,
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
        for rejection in opened.rejections().rows():
            if as_json:
                print_json(rejection)
            else:
                show(plain(f"{rejection['reason']}: {rejection['file']}: {rejection['detail']}"))
    elif as_json:
        print_json(opened.summary())
    else:
        show(*_render_summary(opened.summary()))


def _render_summary(summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    """Yield a heading, the table of splits, and the counts of rejected replays."""
    yield plain(f"{summary['path']}: plays of {summary['game']}", "bold")
    rows = map(_format_split, summary["splits"])
    yield table(["Split", "By", "Plays", "Players", "Maps", "Minutes"], rows, numbers=slice(2, None))
    if summary["rejected"]:
        yield ""
        yield table(["Rejected as", "Replays"], summary["rejected"].items(), numbers=slice(1, None))
        yield plain("`ghostplay dataset info --rejections` lists them.", "dim")


def _format_split(split: Mapping[str, Any]) -> list[object]:
    """Return the table row for the human or the synthetic plays in one split, such as the training set."""
    source = "synthetic" if split["synthetic"] else "human"
    minutes = f"{split['motion_s'] / 60:,.1f}"
    return [split["split"], source, split["plays"], split["players"], split["maps"], minutes]
