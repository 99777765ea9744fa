"""A caller's wishes, resolved against the registry for one file."""

import os
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ghostplay._errors import GhostplayError
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._registry.games import configured_games, game_for_levels, game_for_most, game_for_replay
from ghostplay._registry.layers import load_registry
from ghostplay._registry.schema import Recipe
from ghostplay._registry.structure import structure

AnyPath: TypeAlias = str | PathLike[str]


def composer_for(
    path: Path,
    choices: Mapping[str, Any],
    *,
    game: str | None,
    registry: AnyPath | None,
    preset: str | None = None,
    is_replay: bool = False,
) -> Composer:
    """`choices` has the keys of a Recipe; None leaves the choice to the registry."""
    chosen, layers = _checked(choices), load_registry(None if registry is None else Path(registry))
    name = (game_for_replay if is_replay else game_for_levels)(path, layers, game)
    return Composer.of(layers, name, preset, chosen)


def located(path: AnyPath, settings: Mapping[str, Any] | None, registry: AnyPath | None) -> Path:
    """A map's path, after downloading it if it is named as in beatsaver:25f."""
    service, _, key = str(path).partition(":")
    if not (key and service.isalpha() and len(service) > 1) or os.path.lexists(path):  # one letter is a Windows drive
        return Path(path)
    layers = load_registry(None if registry is None else Path(registry))
    for game in configured_games(layers, _checked({"settings": settings})).values():
        if game.map_service == service.lower():
            if (found := game.download(key)) is None:
                raise GhostplayError(f"{path}: {service} has no such map")
            return found
    return Path(path)


def composer_for_any(
    paths: Iterable[Path],
    choices: Mapping[str, Any],
    *,
    game: str | None,
    registry: AnyPath | None,
    preset: str | None = None,
    is_replay: bool = False,
) -> Composer:
    """For a collection, which may hold other files too."""
    chosen, layers = _checked(choices), load_registry(None if registry is None else Path(registry))
    return Composer.of(layers, game_for_most(paths, layers, game, is_replay=is_replay), preset, chosen)


def _checked(choices: Mapping[str, Any]) -> Document:
    chosen = Document.of(choices, "option")
    structure(chosen, Recipe)
    return chosen
