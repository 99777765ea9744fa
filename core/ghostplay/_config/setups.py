"""Describing the software and settings that a result is made with."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from attrs import evolve

from ghostplay._config.code import Code, own_code, own_version, plugin_code, plugins_behind
from ghostplay._config.discovery import plugin_versions
from ghostplay._config.document import Document
from ghostplay._config.factory import PLAYING_ROLES, ComponentFactory
from ghostplay._config.offers import ROLES, offers
from ghostplay._config.references import referenced_packages
from ghostplay._config.registry import merge_layers
from ghostplay._config.structure import shareable
from ghostplay._types.player import Player
from ghostplay._types.setup import Setup
from ghostplay._util.errors import GhostplayError
from ghostplay._util.fingerprints import fingerprint
from ghostplay._util.packages import top_level

_SHORT_DIGEST = 8
_RECIPE_KEYS = "players", "runs", "rating", "population"


def setup_of(
    factory: ComponentFactory,
    players: Sequence[str | Player] = (),
    components: Mapping[str, str | None] | None = None,
    *,
    roles: Sequence[str] = (*PLAYING_ROLES, "difficulty_model"),
    unnamed: Collection[str] = (),
) -> Setup:
    """Describe what a factory's results are made with.

    Args:
        factory: It has the registry and the caller's choices.
        players: Those who play.
        components: The name of each further component that takes part, by its role.
        roles: The roles whose usual components take part.
        unnamed: More players of the registry who play, but whose names must not be recorded.
    """
    names = {"game": None, **dict.fromkeys(roles), **(components or {})}
    installed = [layer for layer in factory.registry.layers if layer.kind in ("built-in", "plugin")]
    defaults = ComponentFactory(merge_layers(installed), factory.game, Document())
    settings = dict(_recipe_changes(factory, defaults, roles))
    settings |= _component_changes(factory, defaults, names, None, None)
    for player in players:
        changes = _player_changes(factory, defaults, names, player)
        name = player if isinstance(player, str) else player.name
        settings |= {f"players.{name}.{key}": value for key, value in changes if (key, value) not in settings.items()}
    lineage = {name for player in players for name in _lineage(factory, player)}
    made = [_first_made(factory, role, chosen, lineage) for role, chosen in names.items()]
    return describe_setup(factory.registry, made, settings, lineage, unnamed)


def describe_setup(
    registry: Document,
    components: Iterable[object],
    settings: Mapping[str, Any],
    players: Collection[str] = (),
    unnamed: Collection[str] = (),
) -> Setup:
    """Add the versions and the registries to settings. A clone's profile counts if its player is among the players."""
    registries, packages = {}, set(plugins_behind(*components))
    for layer in registry.layers:
        defined = layer.document.at("players").values.keys()
        digest = fingerprint(layer.document.values)[:_SHORT_DIGEST]
        if layer.kind in ("plugin", "user") or (layer.kind == "clone" and defined & set(players)):
            registries[layer.name] = digest
        elif layer.kind == "clone" and defined & set(unnamed):
            registries[f"a clone's profile, number {len(registries) + 1}"] = digest
    # The classes of a script's instances are no plugins; they are named among the settings.
    offered = {top_level(offer.target) for role in ROLES for offer in offers(role)}
    packages &= plugin_versions().keys() | offered | referenced_packages()
    packages |= {layer.name.partition("/")[0] for layer in registry.layers if layer.kind == "plugin"}
    plugins = {
        package: f"{plugin_versions().get(package, 'unversioned')} ({_short_digest(plugin_code([package]))})"
        for package in sorted(packages)
    }
    digest = _short_digest(own_code())
    return Setup(version=own_version(), digest=digest, plugins=plugins, registries=registries, settings=settings)


def combine_setups(setups: Sequence[Setup]) -> Setup:
    """Describe several variants at once: every plugin and registry that any has, and the settings that all have."""
    first = setups[0]
    return evolve(
        first,
        plugins={name: version for setup in setups for name, version in setup.plugins.items()},
        registries={name: digest for setup in setups for name, digest in setup.registries.items()},
        settings=dict(item for item in first.settings.items() if all(item in own.settings.items() for own in setups)),
    )


def changed_values(values: Any, defaults: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the dotted key and the value of each part of nested mappings that differs from its default."""
    if isinstance(values, Mapping):
        defaults = defaults if isinstance(defaults, Mapping) else {}
        for name, value in values.items():
            yield from changed_values(value, defaults.get(name), f"{key}.{name}" if key else name)
    elif values != defaults:
        yield key, values


def _first_made(factory: ComponentFactory, role: str, name: str | None, players: Iterable[str]) -> object:
    """Make a component, which may need a setting that only a player gives."""
    for player in None, *players:
        with suppress(GhostplayError):
            return factory.component(role, name, player)
    return None


def _short_digest(code: Code) -> str:
    return "edited while running" if code.edited else code.digest[:_SHORT_DIGEST]


def _recipe_changes(
    factory: ComponentFactory, defaults: ComponentFactory, roles: Sequence[str]
) -> Iterator[tuple[str, Any]]:
    chosen, usual = factory.recipe, defaults.recipe
    for key in *roles, *_RECIPE_KEYS:
        yield from changed_values(shareable(getattr(chosen, key)), shareable(getattr(usual, key)), key)
    implied_extra_runs = usual.extra_runs if chosen.runs == usual.runs else 0
    yield from changed_values(chosen.extra_runs, implied_extra_runs, "extra_runs")


def _component_changes(
    factory: ComponentFactory,
    defaults: ComponentFactory,
    names: Mapping[str, str | None],
    player: str | None,
    default_player: str | None,
) -> Iterator[tuple[str, Any]]:
    has_own_layers = len(factory.registry.layers) > len(defaults.registry.layers)
    if not (has_own_layers or factory.choices.at("settings").values):
        return  # nothing can differ, and making the components takes time
    for role, chosen in names.items():
        name = factory.game if role == "game" else chosen or factory.name_of(role)
        own = _settings_of(factory, role, name, player)
        yield from changed_values(own, _settings_of(defaults, role, name, default_player), str(name))


def _settings_of(factory: ComponentFactory, role: str, name: str, player: str | None) -> dict[str, Any]:
    """A component has none if it cannot be made without a setting that another layer gives."""
    with suppress(GhostplayError):
        if isinstance(settings := shareable(factory.component(role, name, player)), dict):
            return settings
    return {}


def _player_changes(
    factory: ComponentFactory, defaults: ComponentFactory, names: Mapping[str, str | None], player: str | Player
) -> list[tuple[str, Any]]:
    """A player of the user's own is compared with the built-in player that they are like."""
    lineage = _lineage(factory, player)
    base = next((name for name in lineage if name in defaults.registry.at("players").values), None)
    body = player if isinstance(player, Player) else factory.player(player)
    default_body = evolve(defaults.player(base), name=body.name) if base else Player(body.name)
    changes: list[tuple[str, Any]] = [("like", base)] if base not in (None, body.name) else []
    changes += changed_values(shareable(body), shareable(default_body))
    changes += _component_changes(factory, defaults, names, lineage[0] if lineage else None, base)
    return changes


def _lineage(factory: ComponentFactory, player: str | Player) -> list[str]:
    """List a player of the registry, the player that they are like, and so on."""
    profiles = factory.registry.at("players").values
    name = player if isinstance(player, str) else player.name
    lineage = []
    while name in profiles and name not in lineage:
        lineage.append(str(name))
        name = profiles[name].get("like")
    return lineage
