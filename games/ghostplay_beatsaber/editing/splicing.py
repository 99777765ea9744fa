"""Writing new notes for a passage into the JSON lists of a level's file. Every other object stays as it was.

A `Rewrite` holds the new notes, and says which old objects they replace. A schema is the file format's version. In v4,
an object points to an entry in a list of data that objects share.
"""

from collections.abc import Mapping

import numpy as np

from ghostplay.reading import Entry, entries, number, numbers
from ghostplay_beatsaber.beatmap import ARC, WALL
from ghostplay_beatsaber.editing.rewriting import Rewrite
from ghostplay_beatsaber.maps.chart import read_table
from ghostplay_beatsaber.maps.schemas import detect_schema, list_layout, resolve_items
from ghostplay_beatsaber.maps.write import serialise_table
from ghostplay_beatsaber.tempo import Tempo

# By schema: each list except the walls, with the keys of an object's first beat and its last.
_BEAT_KEYS = {
    2: {"_notes": ("_time", "_time"), "_sliders": ("_headTime", "_tailTime")},
    3: {"colorNotes": ("b", "b"), "bombNotes": ("b", "b"), "sliders": ("b", "tb"), "burstSliders": ("b", "tb")},
    4: {"colorNotes": ("b", "b"), "bombNotes": ("b", "b"), "arcs": ("hb", "tb"), "chains": ("hb", "tb")},
}


def splice_passage(document: Entry, tempo: Tempo, rewrite: Rewrite) -> dict[str, list[Entry]]:
    """Return the new content of each list in a beatmap file that a rewrite changes, by the list's name."""
    schema = detect_schema(document)
    lists = {}
    for name, (head_key, tail_key) in _BEAT_KEYS[schema].items():
        items = entries(document, name)
        # Only the two times matter, so every such object can be read as an arc.
        kept = _kept_indices(items, "arcs", {"time_s": head_key, "tail_time_s": tail_key}, tempo, rewrite)
        lists[name] = [items[index] for index in kept]

    walls_name, wall_keys = list_layout(schema, "walls")
    walls = entries(document, walls_name)
    kept = _kept_indices(resolve_items(document, schema, "walls"), "walls", wall_keys, tempo, rewrite)
    lists[walls_name] = [walls[index] for index in kept]

    notes_name, note_keys = list_layout(schema, "notes")
    added = serialise_table(rewrite.notes, note_keys, tempo)
    if schema == 4:
        shared = list(entries(document, f"{notes_name}Data"))
        added = [_to_v4_note(note, shared) for note in added]
        lists[f"{notes_name}Data"] = shared
    lists[notes_name] = sorted([*lists[notes_name], *added], key=lambda note: number(note, note_keys["time_s"]))
    return {name: items for name, items in lists.items() if items != entries(document, name)}


def _kept_indices(items: list[Entry], table: str, keys: Mapping[str, str], tempo: Tempo, rewrite: Rewrite) -> list[int]:
    """Return the indices, in ascending order, of the items that a rewrite does not remove.

    `table` is "walls" or "arcs", the kind of object to read the items as. `keys` gives the JSON key of each field.
    """
    rows = read_table(table, items, WALL if table == "walls" else ARC, keys, tempo)
    order = np.argsort(numbers(items, keys["time_s"]), kind="stable")  # the order of `rows`
    return sorted(order[~rewrite.removes(table, rows)].tolist())


def _to_v4_note(note: Entry, shared: list[Entry]) -> Entry:
    """Convert a v3 note to v4, and append its data to `shared` unless it is there already."""
    data = {key: value for key, value in note.items() if key != "b"}
    if data not in shared:
        shared.append(data)
    return {"b": note["b"], "r": 0, "i": shared.index(data)}
