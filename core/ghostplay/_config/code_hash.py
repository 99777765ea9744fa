"""Hashing the code that a result depends on, so that caches can tell when it has changed.

That code is Ghostplay's own, and that of the plugins that took part in the result.
"""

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

from ghostplay._config.discovery import built_in_packages, plugin_versions
from ghostplay._config.hooks import PROJECT
from ghostplay._util.fingerprints import stable_hash
from ghostplay._util.packages import file_digests, is_edited, locate, references_in, top_level_package

_NUMERICAL_LIBRARIES = "numpy", "numba", "scipy", "torch", "mujoco", "daqp"
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}

log = logging.getLogger("ghostplay")


@frozen
class CodeHash:
    """A hash of some packages' files: their source, data and weights.

    Attributes:
        digest: The hash of the files as they are on disk now.
        edited: The packages whose files changed after this process imported them.
    """

    digest: str
    edited: tuple[str, ...]


def hash_ghostplay_code() -> CodeHash:
    """Hash Ghostplay's files, including those of its built-in games and plugins."""
    return _hash_packages(built_in_packages(), ())


def hash_plugin_code(packages: Iterable[str]) -> CodeHash:
    """Hash plugins' code, including everything that it imports, recursively.

    A third-party library in site-packages contributes only its version. Any other package contributes its files.
    Ghostplay's own packages and the standard library are left out.
    """
    pending = set(packages)
    sources: set[str] = set()
    libraries: set[str] = set()
    while pending:
        package = pending.pop()
        if _is_library(package):
            libraries.add(package)
            continue
        sources.add(package)
        for references in references_in(package):
            pending |= references.imports
            if "component" in references.identifiers:  # `ghostplay.component` can load any plugin by name
                pending |= plugin_versions().keys()
        pending -= sources | libraries | built_in_packages() | sys.stdlib_module_names
    return _hash_packages(sources, libraries)


def reuse_key(packages: Iterable[str] = ()) -> str:
    """Return a cache key that changes with Ghostplay's code, these plugins' code, or the numerical libraries.

    If a package was edited after it was imported, this process may run the old code and its workers the new. The key
    is then random, so that it matches no other. It is also random if a package cannot be found.
    """
    packages = set(packages)
    core = hash_ghostplay_code()
    plugins = hash_plugin_code(packages)
    edited = core.edited + plugins.edited
    for package in edited:
        log.warning("%s was edited after it was loaded; restart Python to be sure of using the new code", package)
    if edited or not all(map(locate, packages)):
        return secrets.token_hex()
    versions = [plugin_versions().get(package) for package in sorted(packages)]
    return stable_hash(core.digest, plugins.digest, versions, _describe_environment())


def plugin_packages_of(*values: object) -> frozenset[str]:
    """Return the third-party packages that define these objects' classes, base classes or fields' values."""
    packages = {top_level_package(cls.__module__) for cls in set(_walk_classes(values))}
    return frozenset(packages - built_in_packages() - sys.stdlib_module_names - {"numpy"})


def ghostplay_version() -> str:
    """Return the installed version of Ghostplay."""
    return _installed_versions(PROJECT)[0]


def _walk_classes(value: Any) -> Iterator[type]:
    """Yield the classes and base classes of a value, and of everything in its attrs fields and containers."""
    yield from type(value).__mro__
    if attrs.has(type(value)):
        value = [getattr(value, field.name) for field in attrs.fields(type(value)) if field.eq]
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _walk_classes(item)


def _hash_packages(packages: Iterable[str], libraries: Iterable[str]) -> CodeHash:
    """Hash the files of `packages`, and only the versions of `libraries`, which may be very large."""
    files = {package: file_digests(package) for package in sorted(packages)}
    versions = [(name, _installed_versions(name)) for name in sorted(libraries)]
    digest = stable_hash([sorted(digests.items()) for digests in files.values()], versions)
    return CodeHash(digest, tuple(filter(is_edited, files)))


def _is_library(package: str) -> bool:
    """Return whether a package is installed in site-packages and is not part of a plugin."""
    return package not in plugin_versions() and any(_LIBRARY_FOLDERS & set(path.parts) for path in locate(package))


@functools.cache
def _installed_versions(name: str) -> list[str]:
    """List the versions of all installed distributions with this name; usually there is one, or none."""
    return [distribution.version for distribution in metadata.distributions(name=name)]


def _describe_environment() -> list[object]:
    """List the versions and the processor architecture that can change numerical results."""
    library_versions = map(_installed_versions, _NUMERICAL_LIBRARIES)
    return [ghostplay_version(), *library_versions, platform.machine(), platform.python_version()]
