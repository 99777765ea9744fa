"""`ghostplay compare`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType
from rich.text import Text

from ghostplay._cli import flags
from ghostplay._cli.terminal import plain, print_json, progress_bar, show, table, warn
from ghostplay._playtest import comparison
from ghostplay._playtest.api import playtest
from ghostplay._playtest.wording import clock, place
from ghostplay._running.pool import usable_cores

_RUNS = 8  # more than a playtest's, as a difference is noisier than either side
_STYLES = {"easier": "green", "harder": "red", "same": "dim", "fixed": "green", "introduced": "red"}
_SIDE = "A map, or the folder or results.json of its playtest."


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=_SIDE)],
    level: flags.Level = None,
    players: flags.Players = None,
    runs: flags.Runs = None,
    seed: flags.Seed = 0,
    as_json: flags.Json = False,
    preset: flags.Preset = None,
    generator: flags.Generator = None,
    selector: flags.Selector = None,
    simulator: flags.Simulator = None,
    tracker: flags.Tracker = None,
    demand: flags.Demand = None,
    settings: flags.Settings = None,
    game: flags.Game = None,
    registry: flags.Registry = None,
    workers: flags.Workers = None,
) -> None:
    """Show what an edit made easier or harder, beyond the noise of the runs."""

    def played(path: Path) -> comparison.Stored:
        with progress_bar(path.name) as progress:
            result = playtest(
                path,
                players=players or None,
                level=level,
                runs=_RUNS if runs is None else runs,
                seed=seed,
                preset=preset,
                generator=generator,
                selector=selector,
                simulator=simulator,
                tracker=tracker,
                demand=demand,
                settings=flags.parse_settings(settings),
                game=game,
                registry=registry,
                workers=workers or usable_cores(),
                progress=progress,
            )
        warn(path, (f"{id} is skipped: {why}" for id, why in result.skipped.items()))
        return comparison.Stored.of(result.to_dict())

    changes = comparison.compare(*(comparison.read_results(path) or played(path) for path in (old, new)))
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
        ["Player", "Old", "New", "Change", "Noise", "Passes", ""], map(_row, level["players"]), numbers=slice(1, 6)
    )
    rows = [
        [
            _verdict(one["verdict"]),
            f"{clock(one['start_s'])} to {clock(one['end_s'])}",
            f"{one['change']:+.1%} of the points",
        ]
        for one in level["passages"]
    ]
    for fate in "fixed", "introduced":
        rows += ([_verdict(fate), place(one["start_s"], one["beat"]), one["message"]] for one in level[fate])
    yield table(["", "", ""], rows) if rows else plain("No passage changed beyond noise.", "dim")


def _row(player: Mapping[str, Any]) -> list[object]:
    accuracies = (f"{value:.1%}" for value in player["accuracy"].values())
    passes = " to ".join(f"{value:.0%}" for value in player["pass_rate"].values())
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
