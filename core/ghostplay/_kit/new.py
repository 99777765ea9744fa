"""Writing a new plugin from a template."""

import re
import string
from pathlib import Path

from ghostplay._config.discovery import plugin_manager
from ghostplay._config.offers import ROLES, offers
from ghostplay._util.errors import ConfigError, unknown_name_message
from ghostplay._util.files import AnyPath, walk_files
from ghostplay._util.outputs import write_folder

# For each kind, a command that uses such a plugin once its name is appended.
USAGE_COMMANDS = {
    **{kind: f"ghostplay demo --{kind}" for kind in ("game", "simulator", "generator", "selector", "tracker")},
    "difficulty-model": "ghostplay demo --difficulty-model",
    "predictor": "ghostplay predict fit scores.csv --out scores.npz --predictor",
    "designer": "ghostplay generate song.ogg --game ragnarock --designer",
    "metric": "ghostplay benchmark Replays --metric",
}

_TEMPLATES = Path(__file__).with_name("templates")
_NAME_PATTERN = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
_MAX_NAME_LENGTH = 40


def new_plugin(kind: str, name: str, out: AnyPath | None = None) -> Path:
    """Create a small working plugin package, with its tests.

    Args:
        kind: The interface to implement: game (reads maps), simulator (scores motion), generator (proposes motion),
            selector (picks among the proposals), tracker (moves a body), difficulty-model (rates notes), predictor
            (predicts players' scores), designer (chooses a new level's notes) or metric (measures a replay).
        name: Lowercase letters, digits and hyphens, as in "my-tracker".
        out: A new or empty folder; by default, `name` in the working folder.

    Returns:
        The package's folder.

    Raises:
        ConfigError: The kind is unknown, or the name is invalid or in use.
        FileError: The folder is not empty, or cannot be written.
    """
    if kind not in USAGE_COMMANDS:
        raise ConfigError(unknown_name_message("kind", kind, USAGE_COMMANDS))
    if not _NAME_PATTERN.fullmatch(name) or len(name) > _MAX_NAME_LENGTH:
        rule = f"up to {_MAX_NAME_LENGTH} lowercase letters, digits and hyphens"
        raise ConfigError(f"{name!r}: a name is {rule}, as in my-{kind}")
    if plugin_manager().has_plugin(name) or any(offer.name == name for role in ROLES for offer in offers(role)):
        raise ConfigError(f"{name!r}: an installed plugin has that name; choose another")
    package = f"ghostplay_{name}".replace("-", "_")
    class_prefix = name.removesuffix(f"-{kind}").title().replace("-", "")
    placeholders = {"kind": kind, "name": name, "Name": class_prefix, "package": package, "use": USAGE_COMMANDS[kind]}
    files = {}
    for folder in _TEMPLATES / "any", _TEMPLATES / kind:
        for template in walk_files([folder]):
            path = template.relative_to(folder).with_suffix("").as_posix().replace("NAME", name)
            text = string.Template(template.read_text(encoding="utf-8")).substitute(placeholders)
            files[path.replace("package/", f"{package}/")] = text.encode("utf-8")
    out = Path(out or name)
    write_folder(out, files)
    return out
