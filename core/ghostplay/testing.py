"""Conformance checks for a plugin's own tests. The `ghostplay check` command runs the same ones.

A role is a base class that plugins implement, such as Generator or Simulator, and a component is an implementation of
one. A map is a song's folder or zip of levels.
"""

from pathlib import Path

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.offers import ROLES
from ghostplay._config.registry import load_registry
from ghostplay._kit.conformance.runner import CHECKS, check_component, check_offers, find_examples
from ghostplay._util.errors import ConfigError, unknown_name_message
from ghostplay._util.files import AnyPath

__all__ = ["check", "check_plugin"]


def check(component: object, *, game: str | None = None, map: AnyPath | None = None) -> None:
    """Check that a component implements its role correctly.

    Args:
        component: An instance of a role, such as a Generator or a Simulator.
        game: The game to test it on; by default, Beat Saber.
        map: The map to test it on; by default, the game's example.

    Raises:
        AssertionError: A check fails, or the component does not support the game. The message says what to fix.
        ConfigError: There are no checks for the component's role, or the game has no example map.
    """
    if isinstance(component, type):
        raise ConfigError(f"an instance is checked, not a class; write {component.__name__}()")
    role = next((role for role in CHECKS if isinstance(component, ROLES[role])), None)
    if role is None:
        raise ConfigError(f"{component!r} is not an instance of any role that has checks: {', '.join(CHECKS)}")
    registry = load_registry()
    examples = {game: Path(map)} if game and map else find_examples(registry, None if map is None else Path(map))
    game = game or next(iter(examples), "")
    if game not in examples:
        raise ConfigError(unknown_name_message("game with an example", game, examples))
    factory = ComponentFactory(registry, game, Document())
    results = check_component(role, type(component).__name__, component, factory, examples[game])
    if failures := [str(result) for result in results if result.outcome != "passed"]:
        raise AssertionError("\n".join(failures))


def check_plugin(name: str, *, map: AnyPath | None = None) -> None:
    """Check every component of an installed plugin, on every game that it supports.

    Args:
        name: The name of the plugin's entry point.
        map: The map to test on; by default, each game's example.

    Raises:
        AssertionError: A check fails. The message says what to fix.
        ConfigError: No such plugin is installed, or its game has no example.
    """
    results = check_offers(name, load_registry(), None if map is None else Path(map))
    if failures := [str(result) for result in results if result.outcome == "failed"]:
        raise AssertionError("\n".join(failures))
