"""Write docs/reference from the code. `make reference` runs this.

The API is cut from the source files, which keeps each field's comment and each type as it was written.
"""

import ast
import inspect
import re
import textwrap
import tomllib
from functools import cache
from importlib import import_module
from pathlib import Path

import typer.main

from ghostplay._cli.main import _subcommand
from ghostplay._config.offers import offers

ROOT = Path(__file__).resolve().parents[1]
MODULES = (
    "ghostplay",
    "ghostplay.learning",
    "ghostplay.reading",
    "ghostplay.swings",
    "ghostplay.testing",
    "ghostplay.thresholds",
    "ghostplay.vectors",
    "ghostplay_gym",
    "ghostplay_pgm.api",
)
KINDS = {ast.FunctionDef: "Functions", ast.ClassDef: "Classes", ast.Assign: "Values", ast.AnnAssign: "Values"}
PUBLIC_DUNDERS = "__init__", "__call__", "__len__", "__iter__", "__getitem__", "__enter__"
NOTICE = "`make reference` writes this page from the code."


def pages():
    """Return each page's text by its path."""
    folder = ROOT / "docs" / "reference"
    return {folder / "api.md": page(api()), folder / "commands.md": page(commands())}


def page(blocks):
    return "\n\n".join(block for block in blocks if block) + "\n"


def prose(text):
    paragraphs = (" ".join(one.split()) for one in inspect.cleandoc(text or "").split("\n\n"))
    return "\n\n".join(textwrap.fill(one, 120, break_long_words=False, break_on_hyphens=False) for one in paragraphs)


def links(headings):
    """A paragraph of links, from the text of each and its heading."""
    anchors = {text: re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for text, heading in headings.items()}
    return prose(", ".join(f"[{text}](#{anchor})" for text, anchor in anchors.items()))


def api():
    yield "# API reference"
    yield "<!-- fmt:off -->"  # or ruff would lay the blocks out anew
    yield f"{NOTICE} [Python](../python.md) is the guide."
    yield links({name: name for name in (*MODULES, "Hooks")})
    public = {module: import_module(module).__all__ for module in MODULES}
    for module, names in public.items():
        yield f"## {module}"
        yield prose(ast.get_docstring(parse(module)[1]))
        found = {name: find(module, name) for name in names}
        # The word "class" keeps the anchor of `Play` apart from that of `play`.
        headings = {
            name: f"{'class ' * isinstance(node, ast.ClassDef)}{module}.{name}" for name, (_, node) in found.items()
        }
        groups = {kind: [name for name in names if KINDS[type(found[name][1])] == kind] for kind in KINDS.values()}
        for kind, group in groups.items():
            yield group and f"{kind}:\n" + links({name: headings[name] for name in group})
        for name in (name for group in groups.values() for name in group):
            yield f"### {headings[name]}"
            yield code(stub(*found[name], public["ghostplay"]))
    yield "## Hooks"
    yield code(stub(*find("ghostplay._config.hooks", "Hooks"), ()))


def code(lines):
    return "\n".join(["```pyi", *lines, "```"])


@cache
def parse(module):
    """Return a module's lines and its tree, or None if it is not ours."""
    stems = (ROOT / folder / module.replace(".", "/") for folder in ("core", "plugins"))
    for path in (
        path
        for stem in stems
        for path in (*sorted(stem.glob("__init__.py*"))[-1:], stem.with_suffix(".py"))
        if path.is_file()
    ):
        text = path.read_text(encoding="utf-8")
        return text.split("\n"), ast.parse(text)
    return None


def find(module, name):
    """Follow the imports to the module and the statement that define a name. Return None if it is not ours."""
    body = parse(module)[1].body if parse(module) else []
    for node in [*body, *(inner for one in body if isinstance(one, ast.If) for inner in one.body)]:
        if name in names_of(node) and not is_overload(node):
            return module, node
        for alias in node.names if isinstance(node, ast.ImportFrom) else ():
            if name == (alias.asname or alias.name):
                return find(f"{module}.{node.module}" if node.level else node.module, alias.name)
    return None


def names_of(node):
    if isinstance(node, ast.Assign | ast.AnnAssign):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        return [one.id for target in targets for one in ast.walk(target) if isinstance(one, ast.Name)]
    return [node.name] if isinstance(node, ast.FunctionDef | ast.ClassDef) else []


def is_overload(node):
    return any(ast.unparse(decorator) == "overload" for decorator in getattr(node, "decorator_list", ()))


def is_text(node):
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)


def stub(module, node, public):
    """Return the lines of a definition, without its private members and the bodies of its functions."""
    lines, tree = parse(module)
    start = min(one.lineno for one in (node, *getattr(node, "decorator_list", ()))) - 1
    if isinstance(node, ast.Assign | ast.AnnAssign):
        following = next((one for one in tree.body if one.lineno == node.end_lineno + 1 and is_text(one)), node)
        return lines[start : following.end_lineno]
    first = node.body[0]
    if is_text(first):
        head = lines[start : first.end_lineno]
    else:
        end = max(n for n in range(start, first.lineno - 1) if re.match(r"[^#]*:( +#.*)?$", lines[n]))
        head = [*lines[start : end + 1], " " * first.col_offset + "..."]
    if isinstance(node, ast.ClassDef):
        last = None
        for owner, member in members(module, node, public).values():
            is_next_field = last is not None and ast.FunctionDef not in (type(last), type(member))
            head += [*([] if is_next_field else [""]), *stub(owner, member, public)]
            last = member
    return head


def members(module, node, public):
    """Return a class's public members by name, with those that it inherits from a private class of ours."""
    found = {
        name: (module, member)
        for member in node.body
        for name in names_of(member)[:1]
        if name in PUBLIC_DUNDERS or not name.startswith("_")
    }
    for base in (find(module, one.id) for one in node.bases if isinstance(one, ast.Name) and one.id not in public):
        found |= {name: one for name, one in (members(*base, public) if base else {}).items() if name not in found}
    return found


def commands():
    plugins = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"]["ghostplay"]
    found = {}
    for name in (offer.name for plugin in plugins for offer in offers("command", plugin)):
        command = typer.main.get_command(_subcommand(name))
        found |= {f"{name} {word}".strip(): one for word, one in getattr(command, "commands", {"": command}).items()}
    yield "# Command reference"
    yield f"{NOTICE} [Playtesting](../playtesting.md#in-scripts) gives the exit codes."
    yield "| Command | Does |\n|---|---|\n" + "\n".join(
        row(links({name: name}), prose(command.help).split("\n\n")[0]) for name, command in found.items()
    )
    for name, command in found.items():
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        yield f"## {name}"
        yield f"`{' '.join(['ghostplay', name, *(one.metavar for one in arguments), '[OPTIONS]'])}`"
        yield prose(command.help)
        flags = [one.get_help_record(typer.Context(command)) for one in command.params if one not in arguments]
        records = [*((one.metavar, one.help or "") for one in arguments), *filter(None, flags)]
        yield "| Argument | Meaning |\n|---|---|\n" + "\n".join(row(f"`{flag}`", text) for flag, text in records)


def row(*cells):
    return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
