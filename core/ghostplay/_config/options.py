"""A caller's wishes, resolved against the registry for one file."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import AnyPath
from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.games import game_for, game_for_most, load_games
from ghostplay._config.registry import load_registry
from ghostplay._config.schema import Recipe
from ghostplay._config.structure import structure


def factory_for(
    paths: Path | Iterable[Path],
    choices: Mapping[str, Any],
    *,
    game: str | None = None,
    registry: AnyPath | None = None,
    preset: str | None = None,
    is_replay: bool = False,
) -> ComponentFactory:
    """Make the factory for one file's game, or for that of most files in a collection.

    `choices` has the keys of a Recipe; None leaves the choice to the registry.
    """
    chosen, layers = _checked(choices), load_registry(registry)
    if isinstance(paths, Path):
        return ComponentFactory.of(layers, game_for(paths, layers, game, is_replay=is_replay), preset, chosen)
    return ComponentFactory.of(layers, game_for_most(paths, layers, game, is_replay=is_replay), preset, chosen)


def find_or_download(path: AnyPath, settings: Mapping[str, Any] | None, registry: AnyPath | None) -> Path:
    """A map's path, after downloading it if it is named as in beatsaver:25f."""
    service, _, key = str(path).partition(":")
    if not (key and service.isalpha() and len(service) > 1) or os.path.lexists(path):  # one letter is a Windows drive
        return Path(path)
    for game in load_games(load_registry(registry), _checked({"settings": settings})).values():
        if game.map_service == service.lower():
            if (found := game.download(key)) is None:
                raise GhostplayError(f"{path}: {service} has no such map")
            return found
    return Path(path)


def _checked(choices: Mapping[str, Any]) -> Document:
    chosen = Document.of(choices, "option")
    structure(chosen, Recipe)
    return chosen
