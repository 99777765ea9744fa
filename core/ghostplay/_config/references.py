"""Finding and importing components that are named by a reference, `module:Class`, and are not installed as plugins.

The module may be installed, lie beside the config file that names it, or lie in the working folder.

A component is a class that fills a role, which is a base class such as Game or Simulator. An offer is a plugin's entry
for a component: its name and its import path.
"""

import importlib
import inspect
import re
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from ghostplay._config.document import Document, Scalar
from ghostplay._config.hooks import Offer
from ghostplay._config.offers import ROLES, find_offer, offers
from ghostplay._util.errors import ConfigError, PluginError, unknown_name_message
from ghostplay._util.packages import locate, snapshot_files, top_level_package

_REFERENCE = re.compile(r"\w+(\.\w+)*:[^\W\d]\w*")

_referenced_packages: set[str] = set()
_added_folders: set[Path] = set()  # appended to sys.path, which worker processes inherit


class UntrustedReference(str):
    """A `module:Class` from a file that may have been downloaded, and so may not import code.

    Using it raises an error with `error_message`.
    """

    error_message: str


class ReferencedGame(str):
    """For a game that was given as `module:Class`: its name in the config, with that `reference` attached."""

    reference: str


def is_reference(name: object) -> bool:
    """Return whether a name has the form `module:Class`, and is not one that a plugin offers."""
    if not (isinstance(name, str) and _REFERENCE.fullmatch(name)):
        return False
    return all(offer.name != name for role in ROLES for offer in offers(role))


def find_or_import(role: str, name: str, game: str | None = None) -> Offer:
    """Return the offer for a component's name.

    A plain name is looked up among the plugins' offers for `game`. For a `module:Class`, the class is imported and
    checked, and a new offer is made for it.

    Raises:
        ConfigError: The name, the module or the class is unknown, or the reference is from an untrusted file.
        PluginError: The import fails, the class is abstract or does not subclass the role, or two plugins use the name.
    """
    if isinstance(name, UntrustedReference):
        raise ConfigError(name.error_message)
    if not is_reference(name):
        return find_offer(role, name, game)

    module_name, _, class_name = name.partition(":")
    module = _import_module(module_name, _search_folders(name))
    classes = {key: value for key, value in vars(module).items() if isinstance(value, type)}
    base = ROLES[role]
    if class_name not in classes:
        candidates = [key for key, value in classes.items() if issubclass(value, base) and value is not base]
        raise ConfigError(f"{name}: {unknown_name_message('class', class_name, candidates)}")
    cls = classes[class_name]
    if not issubclass(cls, base):
        raise PluginError(f"{name} cannot be the {role}: it must subclass ghostplay.{base.__name__}")
    if inspect.isabstract(cls):
        raise PluginError(f"{name} cannot be the {role}: it must define {min(vars(cls)['__abstractmethods__'])}")
    return Offer(name, name)


def check_reference_keys(settings: Document, name: str) -> None:
    """Raise ConfigError if a key of `settings` is a `module:Class` that does not exist. Nothing is imported.

    `name` is the reference of the component being built. The error suggests it, as the key is probably a typo for it.
    """
    for key in filter(is_reference, settings.values):
        module_name, _, class_name = key.partition(":")
        if module := sys.modules.get(module_name):
            exists = hasattr(module, class_name)
        else:
            package = top_level_package(module_name)
            folders = [str(folder) for folder in _search_folders(name)]
            exists = bool(locate(package) or PathFinder.find_spec(package, folders))
        if not exists:
            raise settings.error_at((key,), unknown_name_message("component", key, [name]))


def split_key(dotted_key: str) -> list[str]:
    """Split a config key at its dots, except those in a module's name.

    For example, `settings.my.module:Class.size` gives `["settings", "my.module:Class", "size"]`. The module's name
    starts after `settings`, or else at the start of the key.
    """
    parts = dotted_key.split(".")
    last = next((index for index, part in enumerate(parts) if ":" in part), None)
    if last is None:
        return parts
    first = parts.index("settings") + 1 if "settings" in parts[:last] else 0
    reference = ".".join(parts[first : last + 1])
    return [*parts[:first], reference, *parts[last + 1 :]]


def referenced_packages() -> frozenset[str]:
    """Return the top-level packages and modules that this process has imported by reference."""
    return frozenset(_referenced_packages)


def local_modules() -> list[ModuleType]:
    """List the loaded modules that can be imported only because a reference added their folder to sys.path."""
    if not _added_folders:
        return []
    top_levels = [name for name in list(sys.modules) if name.isidentifier()]
    return [sys.modules[name] for name in top_levels if any(path.parent in _added_folders for path in locate(name))]


def _search_folders(name: str) -> list[Path]:
    """Return where to look for a reference's module: beside the YAML file that named it, then the working folder."""
    # A Scalar is a string from a YAML file, which remembers that file's folder.
    folders = [name.folder, Path()] if isinstance(name, Scalar) else [Path()]
    return list(dict.fromkeys(folder.resolve() for folder in folders))


def _import_module(name: str, folders: list[Path]) -> ModuleType:
    """Import a module that is installed or in one of the folders.

    Its files' sizes and modification times are recorded, so that caches can later tell if the loaded code is stale.

    Raises:
        ConfigError: The module is missing, its name ends in ".py", or another module has the same name.
        PluginError: Importing it raises an exception.
    """
    if name.endswith(".py"):
        raise ConfigError(f"{name}: leave out .py, as in {name.removesuffix('.py')}:MyClass")
    package = top_level_package(name)
    importlib.invalidate_caches()  # the file may be newer than this process
    _add_to_sys_path(package, folders)
    try:
        module = importlib.import_module(name)
    except Exception as error:
        is_missing = isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}.")
        if is_missing:
            raise ConfigError(f"no module {name!r} is installed, or in {' or '.join(map(str, folders))}") from None
        raise PluginError(f"the module {name} cannot be imported: {type(error).__name__}: {error}") from error
    snapshot_files(package)
    _referenced_packages.add(package)
    return module


def _add_to_sys_path(package: str, folders: list[Path]) -> None:
    """Make a package importable, by appending to sys.path the first of the folders that holds it.

    Nothing is added if the name can be imported already, so an installed module is never shadowed.

    Raises:
        ConfigError: Another module of the same name would be imported instead.
    """
    is_importable = package in sys.modules or find_spec(package) is not None
    for folder in folders:
        spec = PathFinder.find_spec(package, [str(folder)])
        if spec is None:
            continue
        if not is_importable:
            sys.path.append(str(folder))
            _added_folders.add(folder)
            return
        if spec.origin is None:  # a plain folder of the same name
            continue
        is_shadowed = not any(path.resolve().parent == folder for path in locate(package))
        if is_shadowed:
            raise ConfigError(f"{spec.origin}: another module named {package!r} is installed or loaded; rename yours")
        return
