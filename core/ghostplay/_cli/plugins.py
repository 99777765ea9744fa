"""`ghostplay plugins`."""

from ghostplay._cli import flags
from ghostplay._cli.terminal import print_json, show, table
from ghostplay._config.offers import ROLES, offers
from ghostplay._config.registry import load_registry


def plugins(as_json: flags.Json = False, registry: flags.Registry = None) -> None:
    """List the games, components, players and presets at hand."""
    found = {
        f"{role}s": [
            {"name": one.name, "summary": one.summary, "game": one.game, "extra": one.extra} for one in offers(role)
        ]
        for role in ROLES
    }
    layers = load_registry(registry)
    for kind in "players", "presets":
        found[kind] = [
            {"name": name, "summary": entry.get("about", "")} for name, entry in layers.at(kind).values.items()
        ]
    if as_json:
        print_json(found)
        return
    rows = (
        [kind.capitalize() * (index == 0), entry["name"], entry.get("game") or "", entry["summary"]]
        for kind, entries in found.items()
        for index, entry in enumerate(entries)
    )
    show(table(["", "Name", "Only for", "What it is"], rows))
