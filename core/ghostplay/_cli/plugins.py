"""`ghostplay plugins`."""

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.terminal import print_json, show, table


def plugins(as_json: flags.Json = False, registry: flags.Registry = None) -> None:
    """List the games, components, players and presets at hand."""
    found = ghostplay.list_plugins(registry)
    if as_json:
        print_json(found)
        return
    rows = (
        [kind.capitalize().replace("_", " ") * (index == 0), entry["name"], entry.get("game") or "", entry["summary"]]
        for kind, entries in found.items()
        for index, entry in enumerate(entries)
    )
    show(table(["", "Name", "Only for", "What it is"], rows))
