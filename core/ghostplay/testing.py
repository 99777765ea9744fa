"""Conformance checks, for a plugin's own tests. `ghostplay check` runs the same."""

from collections.abc import Iterable
from pathlib import Path

from ghostplay._conformance.running import CHECKS, Verdict, examples_in, plugin_verdicts, verdicts_on
from ghostplay._errors import GhostplayError, unknown
from ghostplay._plugins.offers import ROLES
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._registry.layers import load_registry
from ghostplay._registry.options import AnyPath

__all__ = ["check", "check_plugin"]


def check(component: object, *, game: str | None = None, map: AnyPath | None = None) -> None:
    """Raise AssertionError, with what to fix, unless a component of one of the six roles does as its role says.

    It plays `map`, or else the example of `game`, which is Beat Saber by default.
    """
    role = next((role for role in CHECKS if isinstance(component, ROLES[role])), None)
    if role is None:
        raise GhostplayError(f"{component!r} is not an instance of any of the six roles")
    registry = load_registry()
    examples = {game: Path(map)} if game and map else examples_in(registry, None if map is None else Path(map))
    game = game or next(iter(examples), "")
    if game not in examples:
        raise GhostplayError(unknown("game with an example", game, examples))
    verdicts = verdicts_on(
        role, type(component).__name__, component, Composer(registry, game, Document()), examples[game]
    )
    _raise_for(verdict for verdict in verdicts if verdict.outcome != "passed")


def check_plugin(name: str, *, map: AnyPath | None = None) -> None:
    """The same for all that an installed plugin offers, on every game that each serves. `name` is its entry point's."""
    verdicts = plugin_verdicts(name, load_registry(), None if map is None else Path(map))
    _raise_for(verdict for verdict in verdicts if verdict.outcome == "failed")


def _raise_for(faults: Iterable[Verdict]) -> None:
    if message := "\n".join(str(fault) for fault in faults):
        raise AssertionError(message)
