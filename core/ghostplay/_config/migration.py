"""Upgrading a registry or a clone's profile of format 1, as it is read."""

from ghostplay._config.document import Document
from ghostplay._config.schema import RegistryFile

# Format 1 had four more built-in players, who rated levels. Each gives way to the nearest of today's.
_RETIRED_PLAYERS = {"gauge-slow": "novice", "gauge-reading": "casual", "gauge-speed": "casual", "gauge-aim": "skilled"}

# Clones were fitted from players who never misread, and who had the same style in every run.
_CLONE_SETTINGS = {
    "planner": {"reading_per_s": 1000, "confusion": 0, "parity_habit": 0, "reset_s": 0, "style_spread": 0}
}


def upgrade_registry(document: Document, registry: RegistryFile, *, is_profile: bool) -> Document:
    """Return a registry, or a clone's profile, in today's format. One that gives no version is of format 1.

    Args:
        document: What the file holds.
        registry: The same, once it has been checked.
        is_profile: Whether the file is a clone's profile.
    """
    if "version" in document.values and registry.version > 1:
        return document
    retired = _RETIRED_PLAYERS.keys() & _player_names(registry)
    upgrade = {name: {"like": _RETIRED_PLAYERS[name]} for name in sorted(retired)}
    clones = {name: {"settings": _CLONE_SETTINGS} for name in registry.players} if is_profile else {}
    players = {**upgrade, **clones}
    return Document.of({"players": players}, document.origins[()]) | document if players else document


def _player_names(registry: RegistryFile) -> set[str]:
    """Collect the players that a registry defines or names."""
    names = {*registry.players, *(profile.like for profile in registry.players.values() if profile.like)}
    for recipe in registry.defaults, *registry.games.values(), *registry.presets.values():
        names.update(recipe.players, recipe.rating.players)
        names.update(difficulty.player for difficulty in recipe.difficulties.values())
    return names
