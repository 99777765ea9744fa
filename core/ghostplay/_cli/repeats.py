"""Refusing a repeated option that takes one value, of which the parser would keep only the last."""

from collections.abc import Sequence
from typing import Any

import typer
import typer.core
import typer.main

from ghostplay._util.errors import GhostplayError


def refuse_repeats(app: typer.Typer, words: Sequence[str]) -> None:
    """Raise GhostplayError if a command's arguments give different values to an option that takes one."""
    _check(typer.main.get_command(app), list(words))


def _check(command: Any, words: list[str]) -> None:
    takes_value = [
        option
        for option in command.params
        if isinstance(option, typer.core.TyperOption) and not (option.is_flag or option.count)
    ]
    options = {spelling: option for option in takes_value for spelling in option.opts}
    subcommands = getattr(command, "commands", {})
    given: dict[str | None, str] = {}
    while words and (word := words.pop(0)) != "--":
        if word in subcommands:
            _check(subcommands[word], words)
            return
        spelling, equals, attached = word.partition("=")
        if (option := options.get(spelling)) is None:
            continue
        values = [attached] if equals else []
        while words and len(values) < option.nargs:
            values.append(words.pop(0))
        value = " ".join(values)
        if not (option.multiple or _is_amount(option)) and given.setdefault(option.name, value) != value:
            raise GhostplayError(f"{spelling} takes one value, but was given {given[option.name]!r} and {value!r}")


def _is_amount(option: typer.core.TyperOption) -> bool:
    """Nobody expects two numbers of runs or workers to add up, and scripts append one to override their usual one."""
    return option.metavar == "N" and option.name != "seed"
