"""Telling a fault in someone else's plugin from one of our own."""

import re
import sys
import traceback
from importlib import metadata
from pathlib import Path

from ghostplay._config.hooks import PROJECT
from ghostplay._config.offers import ROLES, offers
from ghostplay._config.references import referenced_packages
from ghostplay._util.packages import top_level

_FRAME = re.compile(r'File "(.+)", line (\d+), in (\S+)')


def plugin_behind(error: Exception) -> str | None:
    """One line that names the plugin's innermost part in the error, if any. A worker's traceback is only text."""
    ours = {entry.module.partition(".")[0] for entry in metadata.distribution(PROJECT).entry_points}
    roots = {}
    offered = {top_level(offer.target) for role in (*ROLES, "command") for offer in offers(role)}
    for package in offered | referenced_packages():
        if package not in ours and (file := getattr(sys.modules.get(package), "__file__", None)):
            roots[Path(file).parent if Path(file).stem == "__init__" else Path(file)] = package
    frames = _FRAME.findall("".join(traceback.format_tb(error.__traceback__)) + str(error.__cause__ or ""))
    for file, line, function in reversed(frames):
        for package in (package for root, package in roots.items() if Path(file).is_relative_to(root)):
            return f"the plugin {package} failed in {function} ({file}, line {line}): {error!r}"
    return None
