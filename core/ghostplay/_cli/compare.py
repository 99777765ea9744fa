"""`ghostplay compare`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType
from rich.text import Text

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.flag_groups import expand_groups
from ghostplay._cli.terminal import ProgressBar, plain, print_json, show, table, warn
from ghostplay._playtest.wording import clock, interval, place

_STYLES = {"easier": "green", "harder": "red", "same": "dim", "fixed": "green", "introduced": "red"}
_SIDE = "A map, or the folder or results.json of its playtest."


@expand_groups
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=_SIDE)],
    *,
    runs: flags.RunGroup,
    as_json: flags.Json = False,
    components: flags.ComponentGroup,
    workers: flags.WorkerGroup,
    no_cache: flags.NoCache = False,
) -> None:
    """Show what an edit made easier or harder, beyond the noise of the runs."""
    options = runs | components
    with ProgressBar().shown(new.name) as progress:
        changes = ghostplay.compare(
            old, new, workers=workers, progress=progress, cache=not no_cache, **options
        ).to_dict()
    warn(new, changes["warnings"])
    if as_json:
        print_json(changes)
        return
    for changed in changes["levels"]:
        show(*_summary(changed), "")
    for side, path in ("only_old", old), ("only_new", new):
        show(*(plain(f"{id} was played only in {path}.", "dim") for id in changes[side]))


def _summary(level: Mapping[str, Any]) -> Iterator[RenderableType]:
    old, new = level["rating"].values()
    yield plain(level["id"] + ("" if None in (old, new) else f": {old:.1f} to {new:.1f} stars"), "bold")
    yield table(
        ["Player", "Old", "New", "Change", "Noise", "Passes (95%)", ""],
        map(_row, level["players"]),
        numbers=slice(1, 6),
    )
    rows: list[list[Text | str]] = [
        [
            _verdict(one["verdict"]),
            f"{clock(one['start_s'])} to {clock(one['end_s'])}",
            f"{one['change']:+.1%} of the points",
        ]
        for one in level["passages"]
    ]
    rows += finding_rows(level)
    yield table(["", "", ""], rows) if rows else plain("No passage changed beyond noise.", "dim")


def finding_rows(changes: Mapping[str, Any]) -> Iterator[list[Text | str]]:
    for fate in "fixed", "introduced":
        for one in changes[fate]:
            yield [_verdict(fate), place(one["start_s"], one["beat"]), one["message"]]
            yield from (["", place(more["time_s"], more["beat"]), more["cause"]] for more in one["places"][1:])


def _row(player: Mapping[str, Any]) -> list[object]:
    accuracies = (f"{value:.1%}" for value in player["accuracy"].values())
    sides = (f"{rate:.0%} ({interval(player['pass_interval'][side])})" for side, rate in player["pass_rate"].items())
    passes = " to\n".join(sides)
    return [
        player["name"],
        *accuracies,
        f"{player['change']:+.1%}",
        f"{player['noise']:.1%}",
        passes,
        _verdict(player["verdict"]),
    ]


def _verdict(word: str) -> Text:
    return plain(word, _STYLES[word])
