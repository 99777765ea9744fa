"""The code that a result depends on: Ghostplay's, and that of the plugins that take part."""

import functools
import logging
import platform
import secrets
import sys
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata
from typing import Any

import attrs
from attrs import frozen

from ghostplay._config.discovery import own_packages, plugin_versions
from ghostplay._config.hooks import PROJECT
from ghostplay._util.fingerprints import key_of
from ghostplay._util.packages import file_digests, is_edited, locate, references_in, top_level

_NUMERICAL_LIBRARIES = "numpy", "numba", "scipy", "torch", "mujoco", "daqp"
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}

log = logging.getLogger("ghostplay")


@frozen
class Code:
    """The state of some packages' files: their source, data and weights."""

    digest: str
    edited: tuple[str, ...]  # the packages whose files changed after this process loaded them


def own_code() -> Code:
    """Hash Ghostplay's files, with those of its built-in games and plugins."""
    return _code_of(own_packages(), ())


def plugin_code(packages: Iterable[str]) -> Code:
    """Hash plugins' files, those of the local modules that they import, and the versions of their libraries."""
    pending, sources, libraries = set(packages), set[str](), set[str]()
    while pending:
        package = pending.pop()
        if _is_library(package):
            libraries.add(package)
            continue
        sources.add(package)
        for references in references_in(package):
            pending |= references.imports
            if "component" in references.identifiers:  # `ghostplay.component` reaches any plugin by name
                pending |= plugin_versions().keys()
        pending -= sources | libraries | own_packages() | sys.stdlib_module_names
    return _code_of(sources, libraries)


def reuse_key(packages: Iterable[str] = ()) -> str:
    """Return a key that stays the same only while Ghostplay and these plugins would give the same results.

    After an edit, this process may run the old code and its workers the new, so the key then matches no other.
    """
    packages = set(packages)
    own, plugins = own_code(), plugin_code(packages)
    for package in own.edited + plugins.edited:
        log.warning("%s was edited after it was loaded; restart Python to be sure of using the new code", package)
    is_unknown = own.edited or plugins.edited or not all(map(locate, packages))
    versions = [plugin_versions().get(package) for package in sorted(packages)]
    return secrets.token_hex() if is_unknown else key_of(own.digest, plugins.digest, versions, _environment())


def plugins_behind(*values: object) -> frozenset[str]:
    """Name the packages outside Ghostplay that define these components, their base classes or their parts."""
    packages = {top_level(cls.__module__) for cls in set(_classes_in(values))}
    return frozenset(packages - own_packages() - sys.stdlib_module_names - {"numpy"})


def _classes_in(value: Any) -> Iterator[type]:
    yield from type(value).__mro__
    if attrs.has(type(value)):
        value = [getattr(value, field.name) for field in attrs.fields(type(value)) if field.eq]
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _classes_in(item)


def _code_of(packages: Iterable[str], libraries: Iterable[str]) -> Code:
    files = {package: file_digests(package) for package in sorted(packages)}
    versions = [(name, _versions(name)) for name in sorted(libraries)]
    digest = key_of([sorted(digests.items()) for digests in files.values()], versions)
    return Code(digest, tuple(filter(is_edited, files)))


def _is_library(package: str) -> bool:
    """An installed package that is not part of a plugin is known by its version, as it may be very large."""
    return package not in plugin_versions() and any(_LIBRARY_FOLDERS & set(place.parts) for place in locate(package))


@functools.cache
def _versions(name: str) -> list[str]:
    return [distribution.version for distribution in metadata.distributions(name=name)]


def own_version() -> str:
    """Return the version of Ghostplay that this process loaded."""
    return _versions(PROJECT)[0]


def _environment() -> list[object]:
    return [own_version(), *map(_versions, _NUMERICAL_LIBRARIES), platform.machine(), platform.python_version()]
