"""Components that are named as `module:Class`: where the module is looked for, and importing it."""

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
from ghostplay._config.offers import ROLES, find, offers
from ghostplay._util.errors import ConfigError, PluginError, unknown
from ghostplay._util.packages import locate, remember_files, top_level

_REFERENCE = re.compile(r"\w+(\.\w+)*:[^\W\d]\w*")

_referenced_packages: set[str] = set()
_added_folders: set[Path] = set()  # to sys.path, which worker processes inherit


class UntrustedReference(str):
    """A `module:Class` from a file that the user did not ask to run. Using it is an error."""

    refusal: str


class ReferencedGame(str):
    """The name under which the registry knows a game that was given as `module:Class`."""

    reference: str


def is_reference(name: object) -> bool:
    """Tell whether a name has the form `module:Class`, and is not one that a plugin offers."""
    if not (isinstance(name, str) and _REFERENCE.fullmatch(name)):
        return False
    return all(offer.name != name for role in ROLES for offer in offers(role))


def find_or_import(role: str, name: str, game: str | None = None) -> Offer:
    """Return a plugin's offer of this name; or import a `module:Class`, and return an offer of it."""
    if isinstance(name, UntrustedReference):
        raise ConfigError(name.refusal)
    if not is_reference(name):
        return find(role, name, game)

    module_name, _, class_name = name.partition(":")
    module = _import_module(module_name, _folders_for(name))
    classes = {key: value for key, value in vars(module).items() if isinstance(value, type)}
    if class_name not in classes:
        fitting = [key for key, value in classes.items() if issubclass(value, ROLES[role]) and value is not ROLES[role]]
        raise ConfigError(f"{name}: {unknown('class', class_name, fitting)}")
    cls = classes[class_name]
    if not issubclass(cls, ROLES[role]):
        raise PluginError(f"{name} cannot be the {role}: it must subclass ghostplay.{ROLES[role].__name__}")
    if inspect.isabstract(cls):
        raise PluginError(f"{name} cannot be the {role}: it must define {min(vars(cls)['__abstractmethods__'])}")
    return Offer(name, name)


def check_reference_keys(settings: Document, name: str) -> None:
    """Refuse settings under a misspelt `module:Class`, which were probably meant for `name`. Nothing is imported."""
    for key in filter(is_reference, settings.values):
        module_name, _, class_name = key.partition(":")
        if module := sys.modules.get(module_name):
            exists = hasattr(module, class_name)
        else:
            package = top_level(module_name)
            exists = bool(locate(package) or PathFinder.find_spec(package, list(map(str, _folders_for(name)))))
        if not exists:
            raise settings.fault((key,), unknown("component", key, [name]))


def split_key(dotted_key: str) -> list[str]:
    """Split a key such as `settings.my.module:Class.size` at its dots, but for those in a module's name."""
    parts = dotted_key.split(".")
    last = next((index for index, part in enumerate(parts) if ":" in part), None)
    if last is None:
        return parts
    first = parts.index("settings") + 1 if "settings" in parts[:last] else 0
    return [*parts[:first], ".".join(parts[first : last + 1]), *parts[last + 1 :]]


def referenced_packages() -> frozenset[str]:
    """Name the top-level packages and modules that this process has imported by reference."""
    return frozenset(_referenced_packages)


def local_modules() -> list[ModuleType]:
    """List the loaded modules that can be imported only because a reference added their folder to the path."""
    top_levels = [name for name in list(sys.modules) if name.isidentifier()] if _added_folders else []
    return [sys.modules[name] for name in top_levels if any(place.parent in _added_folders for place in locate(name))]


def _folders_for(name: str) -> list[Path]:
    """Return the folder of the file that holds a reference, if any, and then the working folder."""
    folders = [name.folder, Path()] if isinstance(name, Scalar) else [Path()]
    return list(dict.fromkeys(folder.resolve() for folder in folders))


def _import_module(name: str, folders: list[Path]) -> ModuleType:
    if name.endswith(".py"):
        raise ConfigError(f"{name}: leave out .py, as in {name.removesuffix('.py')}:MyClass")
    package = top_level(name)
    importlib.invalidate_caches()  # the file may be newer than this process
    _add_folder_of(package, folders)
    try:
        module = importlib.import_module(name)
    except Exception as error:
        is_missing = isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}.")
        if is_missing:
            raise ConfigError(f"no module {name!r} is installed, or in {' or '.join(map(str, folders))}") from None
        raise PluginError(f"the module {name} cannot be imported: {type(error).__name__}: {error}") from error
    remember_files(package)
    _referenced_packages.add(package)
    return module


def _add_folder_of(package: str, folders: list[Path]) -> None:
    """Put the first folder that holds a package last on the path, where it can hide no installed module."""
    is_importable = package in sys.modules or find_spec(package) is not None
    for folder in folders:
        if (spec := PathFinder.find_spec(package, [str(folder)])) is None:
            continue
        if not is_importable:
            sys.path.append(str(folder))
            _added_folders.add(folder)
            return
        if spec.origin is None:  # a plain folder of the same name
            continue
        if not any(place.resolve().parent == folder for place in locate(package)):
            raise ConfigError(f"{spec.origin}: another module named {package!r} is installed or loaded; rename yours")
        return
