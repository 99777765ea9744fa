"""Recording a result's provenance, called its setup: the software versions, and the settings that are not defaults.

A component is a configurable class that a plugin supplies for one role, such as simulator or motion generator, and a
factory builds components from the registry. The registry is the config, merged from YAML files called layers. Defaults
are what the built-in and the plugins' layers give.

A profile is the registry's definition of one simulated player, whose `like` key names a player to inherit from. A clone
is a player fitted to someone's replays, whose profile is a layer of its own.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from attrs import evolve

from ghostplay._config.code_hash import (
    CodeHash,
    ghostplay_version,
    hash_ghostplay_code,
    hash_plugin_code,
    plugin_packages_of,
)
from ghostplay._config.discovery import plugin_versions
from ghostplay._config.document import Document
from ghostplay._config.factory import PLAYING_ROLES, ComponentFactory
from ghostplay._config.offers import ROLES, offers
from ghostplay._config.references import referenced_packages
from ghostplay._config.registry import merge_layers
from ghostplay._config.structure import unstructure_redacted
from ghostplay._types.player import Player
from ghostplay._types.setup import Setup
from ghostplay._util.errors import GhostplayError
from ghostplay._util.fingerprints import fingerprint
from ghostplay._util.packages import top_level_package

_DIGEST_LENGTH = 8
_RECIPE_KEYS = "players", "runs", "rating", "population"


def setup_of(
    factory: ComponentFactory,
    players: Sequence[str | Player] = (),
    components: Mapping[str, str | None] | None = None,
    *,
    roles: Sequence[str] = (*PLAYING_ROLES, "difficulty_model"),
    unnamed: Collection[str] = (),
) -> Setup:
    """Describe the setup of results that were made with a factory's components.

    Args:
        factory: The factory, which has the registry and the caller's overrides.
        players: The players who took part.
        components: The name of each additional component that took part, by its role.
        roles: The roles that took part with the component that the factory chooses by default.
        unnamed: More players in the registry who took part, but whose names must not be recorded.
    """
    names = {"game": None, **dict.fromkeys(roles), **(components or {})}
    installed_layers = [layer for layer in factory.registry.layers if layer.kind in ("built-in", "plugin")]
    defaults = ComponentFactory(merge_layers(installed_layers), factory.game, Document())

    settings = dict(_recipe_changes(factory, defaults, roles))
    settings |= _component_changes(factory, defaults, names, player=None, default_player=None)
    for player in players:
        changes = _player_changes(factory, defaults, names, player)
        prefix = f"players.{_player_name(player)}"
        # A change that applies to every player is recorded once.
        settings |= {f"{prefix}.{key}": value for key, value in changes if (key, value) not in settings.items()}

    profiles_used = {name for player in players for name in _inheritance_chain(factory, player)}
    built = [_try_build(factory, role, name, profiles_used) for role, name in names.items()]
    return describe_setup(factory.registry, built, settings, profiles_used, unnamed)


def describe_setup(
    registry: Document,
    components: Iterable[object],
    settings: Mapping[str, Any],
    players: Collection[str] = (),
    unnamed: Collection[str] = (),
) -> Setup:
    """Make a setup from changed settings, adding the versions and the digests of the code and the registry files.

    Args:
        registry: The merged registry.
        components: The component objects that took part, whose plugins are recorded.
        settings: The values that differ from the defaults, by dotted key.
        players: The names of the players who took part. A clone's profile is recorded only if the clone took part.
        unnamed: More players who took part, whose profiles are recorded without their names.
    """
    return Setup(
        version=ghostplay_version(),
        digest=_short_digest(hash_ghostplay_code()),
        plugins=_describe_plugins(registry, components),
        registries=_registry_digests(registry, players, unnamed),
        settings=settings,
    )


def combine_setups(setups: Sequence[Setup]) -> Setup:
    """Combine setups: take the union of their plugins and registries, and the intersection of their settings."""
    first = setups[0]
    common_settings = {
        key: value
        for key, value in first.settings.items()
        if all((key, value) in setup.settings.items() for setup in setups)
    }
    return evolve(
        first,
        plugins={name: version for setup in setups for name, version in setup.plugins.items()},
        registries={name: digest for setup in setups for name, digest in setup.registries.items()},
        settings=common_settings,
    )


def changed_values(values: Any, defaults: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the dotted key and the value of each leaf of nested mappings that differs from its default."""
    if isinstance(values, Mapping):
        defaults = defaults if isinstance(defaults, Mapping) else {}
        for name, value in values.items():
            yield from changed_values(value, defaults.get(name), f"{key}.{name}" if key else name)
    elif values != defaults:
        yield key, values


def _registry_digests(registry: Document, players: Collection[str], unnamed: Collection[str]) -> dict[str, str]:
    """Return a hash, by file name, of each plugin's layer, the user's layer, and the profile of each clone used.

    A clone in `players` is listed under its file's name, and one in `unnamed` under a number.
    """
    digests: dict[str, str] = {}
    for layer in registry.layers:
        clones = layer.document.at("players").values.keys() if layer.kind == "clone" else set[str]()
        digest = fingerprint(layer.document.values)[:_DIGEST_LENGTH]
        if layer.kind in ("plugin", "user") or clones & set(players):
            digests[layer.name] = digest
        elif clones & set(unnamed):
            digests[f"a clone's profile, number {len(digests) + 1}"] = digest
    return digests


def _describe_plugins(registry: Document, components: Iterable[object]) -> dict[str, str]:
    """Return "version (digest)" for each third-party package that defines a component or a registry layer."""
    offered = {top_level_package(offer.target) for role in ROLES for offer in offers(role)}
    # This leaves out classes that a script defines and passes as objects. The settings name those.
    packages = set(plugin_packages_of(*components)) & (plugin_versions().keys() | offered | referenced_packages())
    packages |= {layer.name.partition("/")[0] for layer in registry.layers if layer.kind == "plugin"}
    return {
        package: f"{plugin_versions().get(package, 'unversioned')} ({_short_digest(hash_plugin_code([package]))})"
        for package in sorted(packages)
    }


def _short_digest(code: CodeHash) -> str:
    """Return the first digits of a code hash, or a notice if the code changed after it was imported."""
    return "edited while running" if code.edited else code.digest[:_DIGEST_LENGTH]


def _try_build(factory: ComponentFactory, role: str, name: str | None, players: Iterable[str]) -> object:
    """Build a component with no player's settings, or else with each player's in turn. Return None if all fail."""
    for player in None, *players:
        with suppress(GhostplayError):
            return factory.component(role, name, player)
    return None


def _recipe_changes(
    factory: ComponentFactory, defaults: ComponentFactory, roles: Sequence[str]
) -> Iterator[tuple[str, Any]]:
    """Yield (dotted key, value) for each choice of components, players and runs that differs from the defaults."""
    recipe = factory.recipe
    default_recipe = defaults.recipe
    for key in *roles, *_RECIPE_KEYS:
        yield from changed_values(
            unstructure_redacted(getattr(recipe, key)), unstructure_redacted(getattr(default_recipe, key)), key
        )
    implied_extra_runs = default_recipe.extra_runs if recipe.runs == default_recipe.runs else 0
    yield from changed_values(recipe.extra_runs, implied_extra_runs, "extra_runs")


def _component_changes(
    factory: ComponentFactory,
    defaults: ComponentFactory,
    names: Mapping[str, str | None],
    player: str | None,
    default_player: str | None,
) -> Iterator[tuple[str, Any]]:
    """Yield (dotted key, value) for each setting of the components that differs from its default.

    Args:
        factory: Builds the components as they were used.
        defaults: Builds them with default settings.
        names: Each component's name by role, or None for the factory's own choice.
        player: The player whose settings `factory` applies, if any.
        default_player: The player whose settings `defaults` applies, if any.
    """
    has_user_layers = len(factory.registry.layers) > len(defaults.registry.layers)
    if not (has_user_layers or factory.choices.at("settings").values):
        return  # nothing can differ, and building the components takes time
    for role, given_name in names.items():
        name = factory.game if role == "game" else given_name or factory.name_of(role)
        settings = _component_settings(factory, role, name, player)
        default_settings = _component_settings(defaults, role, name, default_player)
        yield from changed_values(settings, default_settings, str(name))


def _component_settings(factory: ComponentFactory, role: str, name: str, player: str | None) -> dict[str, Any]:
    """Return a component's settings as plain values, or an empty dict if this factory cannot build it."""
    with suppress(GhostplayError):
        settings = unstructure_redacted(factory.component(role, name, player))
        if isinstance(settings, dict):
            return settings
    return {}


def _player_changes(
    factory: ComponentFactory, defaults: ComponentFactory, names: Mapping[str, str | None], player: str | Player
) -> list[tuple[str, Any]]:
    """List how a player and their components differ from the nearest built-in player that they inherit from."""
    chain = _inheritance_chain(factory, player)
    base = next((name for name in chain if name in defaults.registry.at("players").values), None)
    actual = player if isinstance(player, Player) else factory.player(player)
    default = evolve(defaults.player(base), name=actual.name) if base else Player(actual.name)
    changes: list[tuple[str, Any]] = [("like", base)] if base not in (None, actual.name) else []
    changes += changed_values(unstructure_redacted(actual), unstructure_redacted(default))
    changes += _component_changes(factory, defaults, names, chain[0] if chain else None, base)
    return changes


def _inheritance_chain(factory: ComponentFactory, player: str | Player) -> list[str]:
    """List a player's name, the name in their `like` key, and so on. It is empty for a player not in the registry."""
    profiles = factory.registry.at("players").values
    name = _player_name(player)
    chain = []
    while name in profiles and name not in chain:
        chain.append(str(name))
        name = profiles[name].get("like")
    return chain


def _player_name(player: str | Player) -> str:
    return player if isinstance(player, str) else player.name
