"""`ghostplay new`."""

import re
import string
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import files_in, write_folder
from ghostplay._cli.terminal import plain, show
from ghostplay._config.discovery import plugin_manager
from ghostplay._config.offers import ROLES, offers

_TEMPLATES = Path(__file__).parents[1] / "_kit" / "templates"
_NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
_LONGEST_NAME = 40


class Kind(StrEnum):
    GAME = "game"
    GENERATOR = "generator"
    SELECTOR = "selector"


def new(
    kind: Annotated[Kind, typer.Argument(metavar="game|generator|selector")],
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as my-selector.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="A new or empty folder. [default: ./NAME]")] = None,
) -> None:
    """Write a small plugin that works at once, with its tests."""
    if not _NAME.fullmatch(name) or len(name) > _LONGEST_NAME:
        raise GhostplayError(
            f"{name!r}: a name is up to {_LONGEST_NAME} small letters, digits and hyphens, as in my-{kind}"
        )
    if plugin_manager().has_plugin(name) or any(offer.name == name for role in ROLES for offer in offers(role)):
        raise GhostplayError(f"{name!r}: an installed plugin has that name; choose another")
    words = {
        "kind": kind,
        "name": name,
        "Name": name.removesuffix(f"-{kind}").title().replace("-", ""),
        "package": f"ghostplay_{name}".replace("-", "_"),
    }
    files = {}
    for folder in _TEMPLATES / "any", _TEMPLATES / kind:
        for template in files_in([folder]):
            path = template.relative_to(folder).with_suffix("").as_posix().replace("NAME", name)
            text = string.Template(template.read_text(encoding="utf-8")).substitute(words)
            files[path.replace("package/", f"{words['package']}/")] = text.encode("utf-8")
    write_folder(out := out or Path(name), files)
    show(plain(f"{out} holds the {kind} {name}. In that folder:", "bold"))
    show(*map(plain, ["  pip install --editable .", f"  ghostplay check {name}", f"  ghostplay demo --{kind} {name}"]))
