"""The files of Python packages: their digests, what they import, and whether they changed after they were loaded."""

import ast
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from attrs import frozen

from ghostplay._util.file_cache import cache_until_changed
from ghostplay._util.fingerprints import content_digest

_first_stamps: dict[str, dict[str, str]] = {}  # by package, each file's size and date when it was first seen


@frozen
class References:
    """What Python source mentions."""

    imports: frozenset[str]  # top-level names
    identifiers: frozenset[str]
    strings: frozenset[str]


def top_level(reference: str) -> str:
    """Return the top-level package of a name such as `package.module:attribute`."""
    return reference.partition(":")[0].partition(".")[0]


def locate(package: str) -> list[Path]:
    """Find a top-level package's folders, or a module's file, without importing it."""
    if (module := sys.modules.get(package)) is not None:
        places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
    elif spec := find_spec(package):
        places = spec.submodule_search_locations or [spec.origin if spec.has_location else None]
    else:
        places = []
    return [_archive_or_self(Path(place)) for place in places if place]


def _archive_or_self(path: Path) -> Path:
    """Python also imports from zip files."""
    return path if path.exists() else next((parent for parent in path.parents if parent.is_file()), path)


def file_digests(package: str) -> dict[str, bytes]:
    """Hash each file of a package, by its relative path."""
    return {name: content_digest(file) for name, file in _files_of(package)}


def remember_files(package: str) -> None:
    """Record the state of a package's files when it is imported."""
    if package not in _first_stamps:
        _first_stamps[package] = {file: _stamp(file) for _, file in _files_of(package)}


def is_edited(package: str) -> bool:
    """Tell whether a package's files may differ from the code and data that this process has loaded."""
    remember_files(package)
    return any(_stamp(file) != stamp for file, stamp in _first_stamps[package].items())


def references_in(package: str) -> list[References]:
    """Read what each Python file of a package mentions, including the imports inside functions."""
    files = (file for place in locate(package) for _, file in _files_under(place))
    return [_references(file) for file in files if file.endswith(".py")]


def _stamp(file: str) -> str:
    try:
        status = os.stat(file)  # noqa: PTH116
    except OSError:
        return ""
    return f"{status.st_size} {status.st_mtime_ns}"


def _files_of(package: str) -> Iterator[tuple[str, str]]:
    for place in locate(package):
        yield from _files_under(place)
        if place.suffix == ".py":
            for neighbour in _named_neighbours(place):
                yield from _files_under(neighbour)


def _files_under(place: Path) -> Iterator[tuple[str, str]]:
    """Yield each file's name from the parent of `place`, and its path. Text is much faster here than pathlib."""
    if place.is_file():
        yield place.name, str(place)
    prefix = len(str(place)) - len(place.name)
    for folder, folders, names in os.walk(place, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith(".") and name != "__pycache__"]
        for name in names:
            if not name.startswith(".") and os.path.isfile(file := f"{folder}{os.sep}{name}"):  # noqa: PTH113
                yield file[prefix:].replace(os.sep, "/"), file


def _named_neighbours(module: Path) -> list[Path]:
    """A single module has no folder of its own for its data, and finds it through `__file__`."""
    references = _references(str(module))
    if "__file__" not in references.identifiers:
        return []
    named = {text.replace("\\", "/").partition("/")[0] for text in references.strings}
    return [path for path in sorted(module.parent.iterdir()) if path.name in named]


@cache_until_changed(max_size=4096)
def _references(file: str) -> References:
    nodes: list[ast.AST] = []
    with suppress(OSError, SyntaxError, ValueError):  # such a file cannot be imported either
        nodes += ast.walk(ast.parse(Path(file).read_bytes()))
    imports, identifiers, strings = set[str](), set[str](), set[str]()
    for node in nodes:
        match node:
            case ast.Import(names=names):
                imports.update(top_level(alias.name) for alias in names)
            case ast.ImportFrom(module=str(module), level=0):
                imports.add(top_level(module))
            case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
                identifiers.add(name)
            case ast.Constant(value=str(text)):
                strings.add(text)
    return References(frozenset(imports), frozenset(identifiers), frozenset(strings))
