"""Telling the beatmap schemas apart, and finding a file's notes, bombs and walls in any of them.

A schema is the major version of the file format. `table` names a kind of object: "notes", "bombs" or "walls".
"""

from ghostplay import FileError
from ghostplay.reading import Entry, entries
from ghostplay_beatsaber.maps import v2, v3, v4


def detect_schema(document: Entry) -> int:
    """Return 2, 3 or 4 by a beatmap file's keys, as the stated version is often wrong or absent. v1 counts as v2."""
    if document.keys() & v4.KEYS:
        return 4
    if document.keys() & v2.KEYS and not document.get("colorNotes"):
        return 2
    if document.keys() & {*v3.KEYS, "version"}:
        return 3
    raise FileError("is not a beatmap: it has no list of notes")


def list_layout(schema: int, table: str) -> tuple[str, dict[str, str]]:
    """Return the name of the list that holds "notes", "bombs" or "walls", and the JSON key of each of their fields."""
    if schema == 2:
        return v2.EDITABLE_LISTS[table]
    name, _, keys = v3.LISTS[table]
    return name, keys


def resolve_items(document: Entry, schema: int, table: str) -> list[Entry]:
    """Return the JSON objects of one kind, with their implicit fields filled in.

    Those are v4's shared data, and a v2 wall's row and height.
    """
    name, _ = list_layout(schema, table)
    if schema == 4:
        return v4.join_data(document, name, "i", f"{name}Data")
    if schema == 2 and table == "walls":
        return v2.resolve_walls(document)
    return entries(document, name)
