"""A caller's wishes, resolved against the registry for one file."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._registry.games import game_for_levels, game_for_replay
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
    chosen = Document.of(choices, "option")
    structure(chosen, Recipe)
    layers = load_registry(None if registry is None else Path(registry))
    name = (game_for_replay if is_replay else game_for_levels)(path, layers, game)
    return Composer.of(layers, name, preset, chosen)
