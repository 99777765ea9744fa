"""The command `ghostplay check`, which runs the conformance checks on a plugin.

A plugin provides components, such as a game or a motion generator. Each implements an interface, called its role.
"""

import itertools
from pathlib import Path
from typing import Annotated

import attrs
import typer

from ghostplay._cli import flags
from ghostplay._cli.terminal import plain, print_json, show
from ghostplay._config.registry import load_registry
from ghostplay._kit.conformance.runner import CheckResult, check_offers
from ghostplay._playtest.wording import format_count

_STYLES = {"passed": "green", "skipped": "dim", "failed": "red"}


def check(
    plugin: Annotated[str, typer.Argument(metavar="PLUGIN", help="The name of an installed plugin's entry point.")],
    map: Annotated[
        Path | None, typer.Option(metavar="PATH", help="A map to test on. [default: each game's example]")
    ] = None,
    as_json: flags.Json = False,
    registry: flags.Registry = None,
) -> None:
    """Check that a plugin's components implement their roles correctly. Exits with 1 if a check fails."""
    results = list(check_offers(plugin, load_registry(registry), map))
    failure_count = sum(result.outcome == "failed" for result in results)
    if as_json:
        print_json({"plugin": plugin, "checks": [attrs.asdict(result) for result in results]})
    else:
        _show_by_component(results)
        show(plain(f"{format_count(len(results), 'check')}, {failure_count} failed."))
    if failure_count:
        raise typer.Exit(1)


def _show_by_component(results: list[CheckResult]) -> None:
    """Print a heading for each component and game, and under it each check's outcome: passed, skipped or failed."""
    for (role, name, game), group in itertools.groupby(results, lambda result: (result.role, result.name, result.game)):
        show(plain(f"{role} {name}, on {game}" if game else f"{role} {name}", "bold"))
        for result in group:
            detail = f": {result.message}" if result.message else ""
            show(plain(f"  {result.outcome:8}{result.check}{detail}", _STYLES[result.outcome]))
