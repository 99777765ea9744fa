"""Flags that mean the same in every command."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, Option

from ghostplay._config.document import parse_yaml
from ghostplay._play.pool import usable_cores
from ghostplay._play.workers import Ray
from ghostplay._playtest.api import PlaytestOptions
from ghostplay._util.errors import GhostplayError

Paths = Annotated[list[Path], Argument(metavar="PATH...", help="A map's folder, zip or file, or beatsaver:ID.")]
Map = Annotated[Path, Argument(metavar="MAP", help="A map's folder, zip or file.")]
Replays = Annotated[list[Path], Argument(metavar="REPLAY...", help="A replay file.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object a line, and nothing else.")]
Game = Annotated[str | None, Option(metavar="NAME", help="The game, if the file should not decide.")]
Registry = Annotated[
    Path | None, Option(metavar="FILE", help="Your own players and presets. [default: ./registry.yaml]")
]
Level = Annotated[
    list[str] | None, Option(metavar="ID", help="Only this level, such as Standard/Expert; repeat it for several.")
]
Players = Annotated[list[str] | None, Option("--player", metavar="NAME", help="Who plays; repeat it for several.")]
Runs = Annotated[int | None, Option(metavar="N", help="Exactly N runs for each player and level.")]
ExtraRuns = Annotated[int | None, Option(metavar="N", help="Add up to N runs where passing is in doubt.")]
Seed = Annotated[int, Option(metavar="N", min=0, help="The same seed gives the same result.")]
Preset = Annotated[str | None, Option(metavar="NAME", help="A named set of choices from the registry.")]
Generator = Annotated[str | None, Option(metavar="NAME", help="What proposes motion.")]
Selector = Annotated[str | None, Option(metavar="NAME", help="What picks among the proposals.")]
Simulator = Annotated[str | None, Option(metavar="NAME", help="What scores motion.")]
Tracker = Annotated[str | None, Option(metavar="NAME", help="The body that follows the motion.")]
Demand = Annotated[Path | None, Option(metavar="FILE", help="A demand model in place of the shipped one.")]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="A component's setting, as in planner.candidates=32.")
]
Maps = Annotated[list[Path] | None, Option(metavar="DIR", help="Look for the replays' maps here; repeatable.")]
Download = Annotated[bool, Option("--download", help="Fetch other maps from the game's service.")]
Workers = Annotated[int | None, Option(metavar="N", min=1, help="Cores to use. [default: all]")]
Info = Annotated[bool, Option("--info", help="List the findings that are only info, too.")]
NoCache = Annotated[bool, Option("--no-cache", help="Play every run anew, and keep none for next time.")]
Bookmarks = Annotated[bool, Option("--bookmarks", help="Write the findings as editor bookmarks, into a copy in --out.")]


class Executors(StrEnum):
    LOCAL = "local"
    RAY = "ray"


Executor = Annotated[Executors, Option(help="What runs the jobs.")]
Address = Annotated[str | None, Option(metavar="HOST:PORT", help="A Ray cluster to join. [default: start one here]")]


def workers_of(count: int | None, executor: Executors = Executors.LOCAL, address: str | None = None) -> int | Ray:
    if executor == Executors.RAY:
        return Ray(address, count)
    if address:
        raise GhostplayError("--address needs --executor ray")
    return count or usable_cores()


def parse_settings(assignments: Sequence[str] | None) -> dict[str, Any]:
    settings = parse_changes(assignments)
    for name in (name for name, value in settings.items() if not isinstance(value, dict)):
        raise GhostplayError(f"--set {name}: must look like planner.candidates=32")
    return settings


def parse_changes(assignments: Sequence[str] | None) -> dict[str, Any]:
    """The keys of a sweep hold dots themselves."""
    settings: dict[str, Any] = {}
    for assignment in assignments or ():
        name, _, value = assignment.partition("=")
        *parents, key = name.strip().split(".")
        if parents[:1] == ["sweep"]:
            parents, key = ["sweep"], ".".join([*parents[1:], key])
        if not (key and value.strip()):
            raise GhostplayError(f"--set {assignment}: must look like planner.candidates=32")
        mapping = settings
        for parent in parents:
            mapping = mapping.setdefault(parent, {})
            if not isinstance(mapping, dict):
                raise GhostplayError(f"--set {assignment}: {parent} has been given a value already")
        parsed = parse_yaml(value, f"--set {name}")
        if mapping.setdefault(key, parsed) != parsed:
            raise GhostplayError(f"--set {assignment}: {name.strip()} has been given another value already")
    return settings


def playtest_options(flags: Mapping[str, Any]) -> PlaytestOptions:
    """Pick the options of `playtest` from a command's arguments."""
    options = {name: flags[name] for name in PlaytestOptions.__optional_keys__ if name in flags}
    parsed = {"players": flags["players"] or None, "settings": parse_settings(flags["settings"])}
    return cast("PlaytestOptions", options | parsed | {"cache": not flags.get("no_cache", True)})
