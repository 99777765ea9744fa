"""`ghostplay check`."""

import itertools
from pathlib import Path
from typing import Annotated

import attrs
import typer

from ghostplay._cli import flags
from ghostplay._cli.terminal import plain, print_json, show
from ghostplay._config.registry import load_registry
from ghostplay._kit.conformance.running import check_offers
from ghostplay._playtest.wording import counted

_STYLES = {"passed": "green", "skipped": "dim", "failed": "red"}


def check(
    plugin: Annotated[str, typer.Argument(metavar="PLUGIN", help="The name of an installed plugin's entry point.")],
    map: Annotated[
        Path | None, typer.Option(metavar="PATH", help="What to play. [default: each game's example]")
    ] = None,
    as_json: flags.Json = False,
    registry: flags.Registry = None,
) -> None:
    """Check that a plugin's components do as their roles say. It exits with 1 if one does not."""
    results = list(check_offers(plugin, load_registry(registry), map))
    if as_json:
        print_json({"plugin": plugin, "checks": [attrs.asdict(result) for result in results]})
    else:
        for (role, name, game), group in itertools.groupby(results, lambda one: (one.role, one.name, one.game)):
            show(plain(f"{role} {name}" + (f", on {game}" if game else ""), "bold"))
            for one in group:
                show(
                    plain(f"  {one.outcome:8}{one.check}{': ' * bool(one.message)}{one.message}", _STYLES[one.outcome])
                )
        show(plain(f"{counted(len(results), 'check')}, {sum(one.outcome == 'failed' for one in results)} failed."))
    if any(result.outcome == "failed" for result in results):
        raise typer.Exit(1)
