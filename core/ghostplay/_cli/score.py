"""`ghostplay score`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.terminal import for_each, plain, print_json, show, table, warn
from ghostplay._playtest.wording import clock

_MOST_ROWS = 20
_NOTICEABLE_POINTS = 3
_NOT_LABELS = ("time_s", "outcome", "points", "recorded")


def score(
    paths: flags.Replays,
    map: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Its map. [default: rebuilt from the replay]")
    ] = None,
    simulator: flags.Simulator = None,
    as_json: flags.Json = False,
    settings: flags.Settings = None,
    game: flags.Game = None,
    registry: flags.Registry = None,
) -> None:
    """Score a replay from its motion, beside the game's record."""

    def work(path: Path) -> None:
        chosen = flags.parse_settings(settings)
        scored = ghostplay.score(
            path, map=map, simulator=simulator, settings=chosen, game=game, registry=registry
        ).to_dict()
        warn(path, scored["warnings"])
        if as_json:
            print_json(scored)
        else:
            show(*_summary(scored), "")

    for_each(paths, as_json, work)


def _summary(scored: Mapping[str, Any]) -> Iterator[RenderableType]:
    yield plain(f"{Path(scored['path']).name}: {scored['player']} on {scored['level']}", "bold")
    sides = {"Simulated": scored, "Recorded": scored["recorded"]}
    rows = ([name, *_totals(side)] for name, side in sides.items() if side)
    yield table(["", "Score", "Out of", "Accuracy", "Failed at"], rows, numbers=slice(1, None))
    if paired := [target for target in scored["targets"] if target.get("recorded")]:
        yield from _differences(paired)


def _totals(side: Mapping[str, Any]) -> list[str]:
    failed = "" if side["failed_s"] is None else clock(side["failed_s"])
    return [f"{side['score']:,.0f}", f"{side['max_score']:,.0f}", f"{side['accuracy']:.2%}", failed]


def _differences(targets: list[dict[str, Any]]) -> Iterator[RenderableType]:
    def gap(target: Mapping[str, Any]) -> tuple[bool, float]:
        return target["outcome"] != target["recorded"]["outcome"], abs(target["points"] - target["recorded"]["points"])

    same = sum(not gap(target)[0] for target in targets)
    yield plain(f"The same outcome for {same:,} of {len(targets):,} targets.")
    differing = sorted(
        (target for target in targets if gap(target) >= (False, _NOTICEABLE_POINTS)), key=gap, reverse=True
    )
    if differing:
        labels = [name for name in targets[0] if name not in _NOT_LABELS]
        rows = (
            [clock(one["time_s"]), *(one[name] for name in labels), _fate(one), _fate(one["recorded"])]
            for one in sorted(differing[:_MOST_ROWS], key=lambda target: target["time_s"])
        )
        yield from ("", table(["Time", *map(str.capitalize, labels), "Simulated", "Recorded"], rows))
    if len(differing) > _MOST_ROWS:
        yield plain(f"{len(differing) - _MOST_ROWS} more differ by less; --json has them all.", "dim")


def _fate(target: Mapping[str, Any]) -> str:
    return f"{target['points']:.0f}" if target["outcome"] == "good" else str(target["outcome"])
