"""`ghostplay plugins`: list what is installed.

A component is a replaceable part of the simulation, such as a motion generator. A preset is a named set of options.
`registry` is the user's YAML file of their own simulated players and presets.
"""

import ghostplay
from ghostplay._cli import flags
from ghostplay._cli.terminal import print_json, show, table


def plugins(as_json: flags.Json = False, registry: flags.Registry = None) -> None:
    """List the available games, components, players and presets."""
    entries_by_kind = ghostplay.list_plugins(registry)
    if as_json:
        print_json(entries_by_kind)
        return
    rows = []
    for kind, entries in entries_by_kind.items():
        for index, entry in enumerate(entries):
            heading = kind.capitalize().replace("_", " ") if index == 0 else ""
            rows.append([heading, entry["name"], entry.get("game") or "", entry["summary"]])
    show(table(["", "Name", "Only for", "Description"], rows))
