"""Sharing a group of flags between commands. Typer cannot do that, so this rewrites each command's signature."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

from attrs import frozen


@frozen
class FlagGroup:
    """An annotation that makes one parameter of a command stand for several flags: `Annotated[int, FlagGroup(parse)]`.

    Attributes:
        parse: A function whose parameters declare the flags. The command receives its return value.
        omit: The names of the parameters of `parse` that this command does not offer.
    """

    parse: Callable[..., Any]
    omit: tuple[str, ...] = ()

    def flags(self) -> list[inspect.Parameter]:
        """Return the group's flags as keyword-only parameters."""
        declared = inspect.signature(self.parse).parameters.values()
        return [flag.replace(kind=flag.KEYWORD_ONLY) for flag in declared if flag.name not in self.omit]


def expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Decorate a command, so that Typer sees each keyword-only FlagGroup parameter as the group's separate flags."""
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
    def wrapper(*args: Any, **kwargs: Any) -> None:
        for name, group in groups.items():
            values = {flag.name: kwargs.pop(flag.name, flag.default) for flag in group.flags()}
            kwargs[name] = group.parse(**values)
        command(*args, **kwargs)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
