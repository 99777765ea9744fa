"""Declaring a list of flags once for several commands, which Typer cannot do."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

from attrs import frozen


@frozen
class FlagGroup:
    """Marks a command's parameter as standing for several flags, as in `Annotated[int, FlagGroup(parse)]`.

    Args:
        parse: Its parameters are the flags, and the command is given what it returns.
        omit: Those of its parameters that the command does not offer.
    """

    parse: Callable[..., Any]
    omit: tuple[str, ...] = ()

    def flags(self) -> list[inspect.Parameter]:
        declared = inspect.signature(self.parse).parameters.values()
        return [flag.replace(kind=flag.KEYWORD_ONLY) for flag in declared if flag.name not in self.omit]


def expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each keyword-only parameter that is a FlagGroup with the group's flags."""
    groups: dict[str, FlagGroup] = {}
    parameters = []
    for name, parameter in inspect.signature(command).parameters.items():
        match getattr(parameter.annotation, "__metadata__", ()):
            case [FlagGroup() as group]:
                groups[name] = group
                parameters += group.flags()
            case _:
                parameters.append(parameter)

    @functools.wraps(command)
    def expanded(*args: Any, **kwargs: Any) -> None:
        for name, group in groups.items():
            given = {flag.name: kwargs.pop(flag.name, flag.default) for flag in group.flags()}
            kwargs[name] = group.parse(**given)
        command(*args, **kwargs)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return expanded
