"""The files of Python packages: their digests, what they import, and whether they changed after they were loaded."""

import ast
import functools
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from attrs import frozen

from ghostplay._base.fingerprints import content_digest

_loaded_sources: dict[str, dict[str, bytes]] = {}  # by package, the digests of its Python files when first seen


@frozen
class References:
    """What Python source mentions."""

    imports: frozenset[str] = frozenset()  # top-level names
    identifiers: frozenset[str] = frozenset()
    strings: frozenset[str] = frozenset()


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
    """Hash each file of a package, by its relative path. A single module also has the files beside it that it names."""
    places = locate(package)
    places += [neighbour for place in places if place.suffix == ".py" for neighbour in _named_neighbours(place)]
    digests = {name: content_digest(file) for place in places for name, file in _files_under(place)}
    _loaded_sources.setdefault(package, {name: digest for name, digest in digests.items() if name.endswith(".py")})
    return digests


def remember_sources(package: str) -> None:
    """Record a package's Python files as they are when it is imported."""
    if package not in _loaded_sources:
        _loaded_sources[package] = {name: content_digest(file) for name, file in _sources(package)}


def is_edited(package: str, digests: dict[str, bytes]) -> bool:
    """Tell from a package's `file_digests` whether its Python files differ from those that this process loaded."""
    return any(digests.get(name) != digest for name, digest in _loaded_sources[package].items())


def references_in(package: str) -> list[References]:
    """Read what each Python file of a package mentions, including the imports inside functions."""
    return [_references(file, content_digest(file)) for _, file in _sources(package)]


def _sources(package: str) -> Iterator[tuple[str, str]]:
    return ((name, file) for place in locate(package) for name, file in _files_under(place) if name.endswith(".py"))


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
    references = _references(str(module), content_digest(module)) if module.is_file() else References()
    if "__file__" not in references.identifiers:
        return []
    named = {text.replace("\\", "/").partition("/")[0] for text in references.strings}
    return [path for path in module.parent.iterdir() if path.name in named]


@functools.lru_cache(maxsize=4096)
def _references(file: str, digest: bytes) -> References:
    nodes: list[ast.AST] = []
    with suppress(SyntaxError, ValueError):  # such a file cannot be imported either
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
