"""Rejecting a command line that gives two values to a single-valued option. Typer would silently keep the last."""

from collections.abc import Sequence
from typing import Any

import typer
import typer.core
import typer.main

from ghostplay._util.errors import ConfigError


def refuse_repeats(app: typer.Typer, arguments: Sequence[str]) -> None:
    """Raise ConfigError if the arguments give different values to an option that takes one."""
    _check_command(typer.main.get_command(app), list(arguments))


def _check_command(command: Any, arguments: list[str]) -> None:
    """Consume the arguments of one Click command, and recurse into any subcommand that they name."""
    value_options = [
        option
        for option in command.params
        if isinstance(option, typer.core.TyperOption) and not (option.is_flag or option.count)
    ]
    options_by_flag = {flag: option for option in value_options for flag in option.opts}
    subcommands = getattr(command, "commands", {})
    first_values: dict[str | None, str] = {}
    while arguments:
        argument = arguments.pop(0)
        if argument == "--":
            return
        if argument in subcommands:
            _check_command(subcommands[argument], arguments)
            return
        flag, equals_sign, attached_value = argument.partition("=")
        option = options_by_flag.get(flag)
        if option is None:
            continue
        values = [attached_value] if equals_sign else []
        while arguments and len(values) < option.nargs:
            values.append(arguments.pop(0))
        if option.multiple or _is_amount(option):
            continue
        value = " ".join(values)
        first_value = first_values.setdefault(option.name, value)
        if value != first_value:
            raise ConfigError(f"{flag} takes one value, but was given {first_value!r} and {value!r}")


def _is_amount(option: typer.core.TyperOption) -> bool:
    """Return whether an option is a number other than --seed. Scripts may repeat those, to override a default."""
    return option.metavar == "N" and option.name != "seed"
