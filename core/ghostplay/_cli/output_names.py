"""Naming each map's output folder, when several maps are playtested at once."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ghostplay._util.files import safe_name
from ghostplay._util.fingerprints import stable_hash

_HASH_DIGITS = 6


def folder_names(maps: Sequence[Path]) -> list[str]:
    """Return a folder name for each map. The names do not depend on the order, so no map gets another's folder.

    Clashing names are prefixed with the name of the parent folder. Any that still clash get a hash of the path instead.
    Two entries get the same name only if they are the same map.
    """
    roots = [_map_root(path) for path in maps]
    names = [safe_name(_base_name(root)) for root in roots]
    with_parent = [f"{safe_name(root.parent.name)}-{name}" for root, name in zip(roots, names, strict=True)]
    with_hash = [f"{name}-{stable_hash(str(root))[:_HASH_DIGITS]}" for root, name in zip(roots, names, strict=True)]
    names = _replace_duplicates(names, with_parent)
    return _replace_duplicates(names, with_hash)


def _replace_duplicates(names: Sequence[str], fallbacks: Sequence[str]) -> list[str]:
    """Replace each name that occurs more than once, ignoring case, with the fallback at the same index."""
    counts = Counter(name.casefold() for name in names)
    return [fallback if counts[name.casefold()] > 1 else name for name, fallback in zip(names, fallbacks, strict=True)]


def _map_root(map_path: Path) -> Path:
    """Return a map's absolute path. If it is given by its Info file, return that file's folder."""
    path = map_path.resolve()
    return path.parent if path.is_file() and path.stem.casefold() == "info" else path


def _base_name(path: Path) -> str:
    """Return a file's name without its extension, or a folder's whole name, such as "Song v1.2"."""
    return path.stem if path.is_file() else path.name
