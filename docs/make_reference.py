"""Write docs/reference/commands.md from the commands' help. `make reference` runs this."""

import inspect
import textwrap
import tomllib
from pathlib import Path

import typer.main

from ghostplay._cli.main import load_command
from ghostplay._config.offers import offers

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "reference" / "commands.md"


def render_page():
    """Return the page's text."""
    commands = find_commands()
    summaries = []
    for name, command in commands.items():
        first_paragraph = wrap(command.help).split("\n\n")[0]
        summaries.append((f"[{name}](#{name.replace(' ', '-')})", first_paragraph))
    blocks = [
        "# Commands",
        "`make reference` writes this page from the code. See also [exit codes](../mappers/automation.md#in-scripts).",
        table("Command", "Does", summaries),
    ]
    for name, command in commands.items():
        blocks += describe(name, command)
    return "\n\n".join(blocks) + "\n"


def find_commands():
    """Return the built-in commands by name, with each subcommand as a command of its own."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    commands = {}
    for plugin in project["entry-points"]["ghostplay"]:
        for offer in offers("command", plugin):
            command = typer.main.get_command(load_command(offer.name))
            for word, subcommand in getattr(command, "commands", {"": command}).items():
                commands[f"{offer.name} {word}".strip()] = subcommand
    return commands


def describe(name, command):
    """Return the Markdown blocks for one command."""
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    options = [parameter for parameter in command.params if parameter not in arguments]
    usage = " ".join(["ghostplay", name, *(argument.metavar for argument in arguments), "[OPTIONS]"])
    records = [(argument.metavar, argument.help or "") for argument in arguments]
    records += filter(None, (option.get_help_record(typer.Context(command)) for option in options))
    rows = [(f"`{flag}`", text.replace("[", "(").replace("]", ")")) for flag, text in records]
    return [f"## {name}", f"`{usage}`", wrap(command.help), table("Argument", "Meaning", rows)]


def wrap(text):
    """Reflow each paragraph of a docstring to 120 columns."""
    paragraphs = [" ".join(paragraph.split()) for paragraph in inspect.cleandoc(text).split("\n\n")]
    return "\n\n".join(textwrap.fill(paragraph, 120, break_on_hyphens=False) for paragraph in paragraphs)


def table(first_heading, second_heading, rows):
    """Return a Markdown table of two columns."""
    lines = [f"| {first_heading} | {second_heading} |", "|---|---|"]
    for row in rows:
        cells = [" ".join(cell.split()).replace("|", r"\|") for cell in row]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(render_page(), encoding="utf-8", newline="\n")
