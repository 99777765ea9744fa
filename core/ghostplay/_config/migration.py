"""Upgrading a registry or a clone's profile of format 1, as it is read."""

from collections.abc import Mapping
from typing import Any

from ghostplay._config.document import Document

# Format 1 had four more built-in players, who rated levels. Each gives way to the nearest of today's.
_RETIRED_PLAYERS = {"gauge-slow": "novice", "gauge-reading": "casual", "gauge-speed": "casual", "gauge-aim": "skilled"}

# Clones were fitted from players who never misread, and who had the same style in every run.
_CLONE_SETTINGS = {
    "planner": {"reading_per_s": 1000, "confusion": 0, "parity_habit": 0, "reset_s": 0, "style_spread": 0}
}


def upgrade_registry(document: Document) -> Document:
    """Return a registry in today's format. One that gives no version may be of format 1."""
    if str(document.values.get("version", 1)) != "1":
        return document
    players = document.at("players").values
    added: dict[str, Any] = {}
    for name in _texts_in(document.values) & _RETIRED_PLAYERS.keys():
        added[name] = {"like": _RETIRED_PLAYERS[name]}
    for name, profile in players.items():
        if "plays" in profile and "like" in profile:
            added[name] = {"settings": _CLONE_SETTINGS}
    return Document.of({"players": added}, document.origins[()]) | document if added else document


def _texts_in(value: Any) -> set[str]:
    """Collect every key and every text value of nested mappings and lists."""
    if isinstance(value, Mapping):
        value = [*value, *value.values()]
    if isinstance(value, list):
        return set().union(*map(_texts_in, value))
    return {value} if isinstance(value, str) else set()
