"""Showing a command's arguments in its --help as `PATH...`, where Typer shows `{PATH...}...` and `<list[Path]>`."""

from typing import Any

import typer
from typer.core import TyperArgument, TyperCommand


class _PlainArgumentsCommand(TyperCommand):
    """A command whose help shows each required argument by its metavar alone."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """Return the words of the usage line that follow the command's name."""
        pieces = [self.options_metavar] if self.options_metavar else []
        for parameter in self.get_params(ctx):
            name = _plain_name(parameter)
            pieces += [name] if name else parameter.get_usage_pieces(ctx)
        return pieces

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write the lists of arguments and options."""
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                default_name, help_text = record
                heading = "Arguments" if isinstance(parameter, TyperArgument) else "Options"
                sections[heading].append((_plain_name(parameter) or default_name, help_text))
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)


def simplify_help(app: typer.Typer) -> None:
    """Use plain argument names in the help of each of an app's commands, unless it has a custom class."""
    for command in app.registered_commands:
        if command.cls in (None, TyperCommand):
            command.cls = _PlainArgumentsCommand


def _plain_name(parameter: object) -> str | None:
    """Return the metavar of a required argument, or None for any other parameter."""
    return parameter.metavar if isinstance(parameter, TyperArgument) and parameter.required else None
