"""Naming each map's output folder, when several maps are playtested at once."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ghostplay._util.files import safe_name
from ghostplay._util.fingerprints import key_of


def folder_names(maps: Sequence[Path]) -> list[str]:
    """Name a folder for each map. No name depends on the order of the maps, so no map gets another's folder.

    Maps whose names clash are told apart by their parent folders, and failing that by a hash of their paths.
    """
    roots = [_root(path) for path in maps]
    names = [safe_name(_title(root)) for root in roots]
    with_parent = [f"{safe_name(root.parent.name)}-{name}" for root, name in zip(roots, names, strict=True)]
    with_hash = [f"{name}-{key_of(str(root))[:6]}" for root, name in zip(roots, names, strict=True)]
    for longer_names in with_parent, with_hash:
        counts = Counter(name.casefold() for name in names)
        names = [
            longer if counts[name.casefold()] > 1 else name for name, longer in zip(names, longer_names, strict=True)
        ]
    return names  # only a map that is given twice can still clash, and it has the same results


def _root(map: Path) -> Path:
    path = map.resolve()
    return path.parent if path.is_file() and path.stem.casefold() == "info" else path


def _title(root: Path) -> str:
    """A folder has no suffix, even if it is named "Song v1.2"."""
    return root.stem if root.is_file() else root.name
