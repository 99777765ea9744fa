"""The built-in registry, with the plugins' fragments, the cloned players and the user's own file laid over it."""

import functools
import logging
import operator
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from ghostplay._config.discovery import own_packages
from ghostplay._config.document import Document, Layer, read_document
from ghostplay._config.migration import upgrade_registry
from ghostplay._config.offers import ROLES, offers, registry_fragments
from ghostplay._config.references import check_reference_keys, is_reference
from ghostplay._config.schema import FORMAT_VERSION, RegistryFile
from ghostplay._config.structure import structure
from ghostplay._config.trust import distrust
from ghostplay._util.errors import GhostplayError, check_format, unknown
from ghostplay._util.files import AnyPath
from ghostplay._util.privacy import public_name

FILE_NAME, PROFILE_NAME = "registry.yaml", "profile.yaml"

_RECIPES = ("games", "presets")

log = logging.getLogger("ghostplay")


def load_registry(own: AnyPath | None = None) -> Document:
    """Merge every layer. `own` is the user's file; by default, any registry.yaml in the working folder."""
    built_in = _built_in_path()
    layers = [Layer("built-in", FILE_NAME, _read(built_in))]
    for package, fragment in registry_fragments():
        try:
            name = f"{package}/{fragment.name}"
            layers.append(Layer("built-in" if package in own_packages() else "plugin", name, _read(fragment)))
        except GhostplayError as error:
            log.warning("a plugin's registry was skipped: %s", error)
    for profile in sorted(profiles_beside(own).glob(f"*/{PROFILE_NAME}")):
        try:
            name = f"players/{public_name(profile.parent)}/{PROFILE_NAME}"
            layers.append(Layer("clone", name, read_profile(profile)))
        except GhostplayError as error:
            log.warning("a cloned player was skipped: %s", error)
    is_implicit = own is None and Path(FILE_NAME).is_file() and not built_in.samefile(FILE_NAME)
    if is_implicit:
        own = Path(FILE_NAME)
    if own is not None:
        document = _read(Path(own))
        if is_implicit:
            values = distrust(document.values, "a registry that was not asked for", f"give --registry {FILE_NAME}")
            document = evolve(document, values=values)
        layers.append(Layer("user", public_name(Path(own)), document))
        _check_games(layers[-1].document)
        log.info("Using the players and settings in %s", own)
    return merge_layers(layers)


def read_profile(path: Path) -> Document:
    """Read the players in a clone's profile."""
    document = _read(path).only("players")
    return evolve(document, values=distrust(document.values, "a clone's profile"))


def merge_layers(layers: Sequence[Layer]) -> Document:
    """Make a registry from layers, of which the later win."""
    return evolve(functools.reduce(operator.or_, (layer.document for layer in layers)), layers=tuple(layers))


def profiles_beside(own: AnyPath | None) -> Path:
    """The folder of cloned players."""
    return Path(own or FILE_NAME).parent / "players"


def check_component_names(settings: Document, component: str) -> None:
    """Refuse settings under an unknown name. Those of a `module:Class` are checked only as another is made."""
    if is_reference(component):
        check_reference_keys(settings, component)
    known = [offer.name for role in ROLES for offer in offers(role)]
    for name in settings.values:
        if name not in known and not is_reference(name):
            raise settings.fault((name,), unknown("component", name, known))


def check_version(document: Document, newest: int) -> None:
    version = str(document.values.get("version", newest))
    if version.isdecimal():
        check_format(float(version), newest, document.origins.get(("version",)))


def _built_in_path() -> Path:
    package = Path(__file__).parents[1]
    # An editable install leaves the file in the checkout's root.
    return package / FILE_NAME if (package / FILE_NAME).is_file() else package.parents[1] / FILE_NAME


def _read(path: Path) -> Document:
    document = read_document(path)
    check_version(document, FORMAT_VERSION)
    registry = structure(document, RegistryFile)
    named = {key: {name: implied_by(document.at(key, name)) for name in document.at(key).values} for key in _RECIPES}
    defaults = implied_by(document.at("defaults"))
    if path == _built_in_path():
        defaults.pop("extra_runs", None)  # its `runs` is only where a default playtest starts
    upgraded = upgrade_registry(document, registry, is_profile=path.name == PROFILE_NAME)
    return Document.of({"defaults": defaults, **named}, str(path)) | upgraded


def implied_by(recipe: Document) -> dict[str, Any]:
    """Return the keys that a recipe's other keys imply, unless it gives them itself.

    A recipe that sets up a rating's panel means it to be used, and one that gives `runs` means exactly so many.
    `demand` is short for the weights of the component of that name.
    """
    implied: dict[str, Any] = {}
    if recipe.at("rating").values:
        implied["rating"] = {"learned": False}
    if "demand" in recipe.values:
        implied["settings"] = {"demand": {"weights": recipe.values["demand"]}}
    if "runs" in recipe.values:
        implied["extra_runs"] = 0
    return implied


def _check_games(document: Document) -> None:
    known = [offer.name for offer in offers("game")]
    for name in document.at("games").values:
        if name not in known and not is_reference(name):
            raise document.fault(("games", name), unknown("game", name, known))
