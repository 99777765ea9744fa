"""Writing edits and bookmarks into a map's own files, in whichever schema they are."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import define

from ghostplay import Edit, FileError, Finding, Level, MapFiles, NotSupportedError
from ghostplay.reading import Entry, blaming, entries, number, parse, patched
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.editing import bookmarks
from ghostplay_beatsaber.editing.bookmarks import Patch
from ghostplay_beatsaber.editing.change import Change, RowChange
from ghostplay_beatsaber.editing.rewriting import Rewrite
from ghostplay_beatsaber.editing.splicing import spliced
from ghostplay_beatsaber.editing.used_files import used_file_names
from ghostplay_beatsaber.maps import v2, v3, v4
from ghostplay_beatsaber.maps.info import read_info
from ghostplay_beatsaber.maps.read import open_map, schema_of

log = logging.getLogger("ghostplay")


def open_files(path: Path) -> MapFiles:
    with blaming(path), open_map(path.parent if path.stem.casefold() == "info" else path) as bundle:
        info = bundle.parse(bundle.info_name)
        names = {listing.id: bundle.stored_name(listing.file_name) for listing in reversed(read_info(info).listings)}
        used = {bundle.stored_name(name) for name in (bundle.info_name, *used_file_names(info))}
        bundle.warnings.clear()  # reading the levels has reported these
        files = bundle.contents(used)
    for warning in bundle.warnings:
        log.warning("%s: %s", path, warning)
    return _Files(files=files, folder=bundle.folder, extras=files.keys() - used, names=names)


@define(kw_only=True)
class _Files(MapFiles):
    names: Mapping[str, str]  # of each level's file, by its id

    def edit(self, level: Level, edit: Edit) -> None:
        name, beatmap = self._name(level), Beatmap.expect(level)
        if isinstance(edit, Rewrite):
            lists = spliced(document := self._parsed(name), schema_of(document), beatmap.tempo, edit)
            self._patch(name, [((key,), items) for key, items in lists])
        elif isinstance(edit, Change):
            for change in edit.rows:
                self._patch(name, list(_patches(self._parsed(name), beatmap, change)))
        else:
            raise NotSupportedError(f"{edit.words}: is not an edit of Beat Saber's")

    def bookmark(self, level: Level, findings: Sequence[Finding]) -> None:
        name, beatmap = self._name(level), Beatmap.expect(level)
        document = self._parsed(name)
        if (schema := schema_of(document)) != 4:
            with blaming(name):
                self._patch(name, bookmarks.in_beatmap(document, schema, beatmap, findings))
            return
        wanted = bookmarks.side_file_name(beatmap)
        side = next((one for one in self.files if one.casefold() == wanted.casefold()), wanted)
        self.files.setdefault(side, json.dumps(bookmarks.empty_side_file(beatmap)).encode("ascii"))
        self.side_files.add(side)
        with blaming(side):
            self._patch(side, bookmarks.in_side_file(self._parsed(side), beatmap, findings))

    def _name(self, level: Level) -> str:
        if (name := self.names.get(level.id, "")) not in self.files:
            raise FileError(f"has no file for {level.id} that can be copied")
        return name

    def _parsed(self, name: str) -> Entry:
        return parse(self.files[name], lambda _: None)

    def _patch(self, name: str, patches: Sequence[Patch]) -> None:
        for keys, value in patches:
            self.files[name] = patched(self.files[name], keys, value)


def _patches(document: Entry, beatmap: Beatmap, change: RowChange) -> Iterator[Patch]:
    schema = schema_of(document)
    name, keys = v2.LISTS[change.table] if schema == 2 else v3.LISTS[change.table][::2]
    items = v4.joined(document, name, "i", f"{name}Data") if schema == 4 else entries(document, name)
    index = _index(items, keys, beatmap, change, is_v2=schema == 2)
    if change.new is None:
        yield (name, index), None
        return
    values = {keys[field]: value for field, value in change.new.items()}
    if "duration_s" in change.new:
        start_s = change.old["time_s"]
        values[keys["duration_s"]] = round(
            np.ptp(beatmap.tempo.beats_at([start_s, start_s + change.new["duration_s"]])).item(), 6
        )
    if schema != 4:
        yield from (((name, index, key), value) for key, value in values.items())
        return
    # Other objects share its data, so it gets an entry of its own.
    shared = entries(document, f"{name}Data")
    data = shared[int(number(entries(document, name)[index], "i"))] | values
    if data not in shared:
        yield (f"{name}Data", len(shared)), data
    yield (name, index, "i"), shared.index(data) if data in shared else len(shared)


def _index(items: Sequence[Entry], keys: Mapping[str, str], beatmap: Beatmap, change: RowChange, *, is_v2: bool) -> int:
    """Which of a file's objects a row was read from."""
    old = dict(change.old)
    beat = float(beatmap.tempo.beats_at(old.pop("time_s")))
    wanted = {keys[name]: old[name] for name in ("column", "row", "colour", "direction", "width") if name in old}
    if is_v2 and change.table == "bombs":
        wanted["_type"] = v2.BOMB_TYPE
    for index, item in enumerate(items):
        shaped = item | v2.wall_shape(item) if is_v2 and change.table == "walls" else item
        if abs(number(item, keys["time_s"]) - beat) < 1e-4 and all(
            int(number(shaped, key)) == value for key, value in wanted.items()
        ):
            return index
    raise FileError(f"has changed since it was played: the object at beat {beat:g} is not there")
