"""Flags that mean the same in every command."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ghostplay._cli.flag_groups import FlagGroup
from ghostplay._config.document import parse_yaml
from ghostplay._config.references import split_key
from ghostplay._play.pool import usable_cores
from ghostplay._play.workers import Ray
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
Seed = Annotated[int, Option(metavar="N", min=0, help="The same seed gives the same result.")]
Preset = Annotated[str | None, Option(metavar="NAME", help="A named set of choices from the registry.")]
Generator = Annotated[str | None, Option(metavar="NAME", help="What proposes motion.")]
Selector = Annotated[str | None, Option(metavar="NAME", help="What picks among the proposals.")]
Simulator = Annotated[str | None, Option(metavar="NAME", help="What scores motion.")]
Tracker = Annotated[str | None, Option(metavar="NAME", help="The body that follows the motion.")]
DifficultyModel = Annotated[str | None, Option(metavar="NAME", help="What estimates risk and stars, or none.")]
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


def workers_of(workers: Workers = None, executor: Executor = Executors.LOCAL, address: Address = None) -> int | Ray:
    if executor == Executors.RAY:
        return Ray(address, workers)
    if address:
        raise GhostplayError("--address needs --executor ray")
    return workers or usable_cores()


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
        *parents, key = split_key(name.strip())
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


def run_options(
    level: Level = None,
    players: Annotated[
        list[str] | None, Option("--player", metavar="NAME", help="Who plays; repeat it for several.")
    ] = None,
    runs: Annotated[int | None, Option(metavar="N", help="Exactly N runs for each player and level.")] = None,
    extra_runs: Annotated[int | None, Option(metavar="N", help="Add up to N runs where passing is in doubt.")] = None,
    seed: Seed = 0,
) -> dict[str, Any]:
    """Turn the flags that choose a playtest's runs into its keyword arguments, which have the same names."""
    return locals() | {"players": players or None}


def component_options(
    preset: Preset = None,
    generator: Generator = None,
    selector: Selector = None,
    simulator: Simulator = None,
    tracker: Tracker = None,
    difficulty_model: DifficultyModel = None,
    demand: Annotated[Path | None, Option(metavar="FILE", help="Your own weights for the demand model.")] = None,
    settings: Settings = None,
    game: Game = None,
    registry: Registry = None,
) -> dict[str, Any]:
    """Turn the flags that choose what plays into ComponentOptions, which have the same names."""
    given = {name: value for name, value in locals().items() if value is not None}
    return given | {"settings": parse_settings(settings)}


RunGroup = Annotated[dict[str, Any], FlagGroup(run_options)]
ComponentGroup = Annotated[dict[str, Any], FlagGroup(component_options)]
_ROLE_FLAGS = ("generator", "selector", "simulator", "tracker", "difficulty_model", "demand")
PresetGroup = Annotated[dict[str, Any], FlagGroup(component_options, omit=_ROLE_FLAGS)]
GameGroup = Annotated[dict[str, Any], FlagGroup(component_options, omit=("preset", *_ROLE_FLAGS))]
WorkerGroup = Annotated[int | Ray, FlagGroup(workers_of)]
LocalWorkerGroup = Annotated[int, FlagGroup(workers_of, omit=("executor", "address"))]
