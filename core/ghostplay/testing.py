"""Conformance checks, for a plugin's own tests. `ghostplay check` runs the same."""

from pathlib import Path

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.offers import ROLES
from ghostplay._config.registry import load_registry
from ghostplay._kit.conformance.running import CHECKS, check_component, check_offers, examples_in
from ghostplay._util.errors import ConfigError, unknown
from ghostplay._util.files import AnyPath

__all__ = ["check", "check_plugin"]


def check(component: object, *, game: str | None = None, map: AnyPath | None = None) -> None:
    """Raise AssertionError, with what to fix, unless a component does as its role says.

    It plays the start of `map`, or else of the example of `game`, which is Beat Saber by default.
    """
    if isinstance(component, type):
        raise ConfigError(f"an instance is checked, not a class; write {component.__name__}()")
    role = next((role for role in CHECKS if isinstance(component, ROLES[role])), None)
    if role is None:
        raise ConfigError(f"{component!r} is not an instance of any role that has checks: {', '.join(CHECKS)}")
    registry = load_registry()
    examples = {game: Path(map)} if game and map else examples_in(registry, None if map is None else Path(map))
    game = game or next(iter(examples), "")
    if game not in examples:
        raise ConfigError(unknown("game with an example", game, examples))
    results = check_component(
        role, type(component).__name__, component, ComponentFactory(registry, game, Document()), examples[game]
    )
    if failures := [str(result) for result in results if result.outcome != "passed"]:
        raise AssertionError("\n".join(failures))


def check_plugin(name: str, *, map: AnyPath | None = None) -> None:
    """Do as `check` does for all that an installed plugin offers, on every game that each serves.

    `name` is its entry point's. GhostplayError is raised if no such plugin is installed.
    """
    results = check_offers(name, load_registry(), None if map is None else Path(map))
    if failures := [str(result) for result in results if result.outcome == "failed"]:
        raise AssertionError("\n".join(failures))
