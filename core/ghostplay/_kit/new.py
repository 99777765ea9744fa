"""Writing a new plugin from a template."""

import re
import string
from pathlib import Path

from ghostplay._config.discovery import plugin_manager
from ghostplay._config.offers import ROLES, offers
from ghostplay._util.errors import ConfigError, unknown
from ghostplay._util.files import AnyPath, files_in
from ghostplay._util.outputs import write_folder

# The command that uses each kind, without the name.
USES = {
    **{kind: f"ghostplay demo --{kind}" for kind in ("game", "simulator", "generator", "selector", "tracker")},
    "difficulty-model": "ghostplay demo --difficulty-model",
    "predictor": "ghostplay predict fit scores.csv --out scores.npz --predictor",
    "designer": "ghostplay generate song.ogg --game ragnarock --designer",
    "metric": "ghostplay benchmark Replays --metric",
}

_TEMPLATES = Path(__file__).with_name("templates")
_NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
_LONGEST_NAME = 40


def new_plugin(kind: str, name: str, out: AnyPath | None = None) -> Path:
    """Write a small package that works at once, with its tests, and return its folder.

    Args:
        kind: One of game, simulator, generator, selector, tracker, difficulty-model, predictor, designer and metric.
        name: Small letters, digits and hyphens, as in "my-tracker".
        out: A new or empty folder; by default, one of that name.

    Raises:
        GhostplayError: The kind is unknown, the name is unfit or in use, or the folder is not empty.
    """
    if kind not in USES:
        raise ConfigError(unknown("kind", kind, USES))
    if not _NAME.fullmatch(name) or len(name) > _LONGEST_NAME:
        rule = f"up to {_LONGEST_NAME} small letters, digits and hyphens"
        raise ConfigError(f"{name!r}: a name is {rule}, as in my-{kind}")
    if plugin_manager().has_plugin(name) or any(offer.name == name for role in ROLES for offer in offers(role)):
        raise ConfigError(f"{name!r}: an installed plugin has that name; choose another")
    package, title = f"ghostplay_{name}".replace("-", "_"), name.removesuffix(f"-{kind}").title().replace("-", "")
    words, files = {"kind": kind, "name": name, "Name": title, "package": package, "use": USES[kind]}, {}
    for folder in _TEMPLATES / "any", _TEMPLATES / kind:
        for template in files_in([folder]):
            path = template.relative_to(folder).with_suffix("").as_posix().replace("NAME", name)
            text = string.Template(template.read_text(encoding="utf-8")).substitute(words)
            files[path.replace("package/", f"{package}/")] = text.encode("utf-8")
    write_folder(Path(out or name), files)
    return Path(out or name)
