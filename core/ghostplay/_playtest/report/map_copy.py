"""The copy of a map that gets a playtest's fixes and bookmarks."""

from pathlib import Path

from ghostplay._base.errors import GhostplayError, blaming
from ghostplay._base.files import write_atomically
from ghostplay._model.editing import MapFiles
from ghostplay._model.playtest import Playtest


def copy_of(playtest: Playtest, *, bookmarks: bool) -> MapFiles:
    source = playtest.source
    files = playtest._reader.open_files(source.path)
    with blaming(source.path):
        for fix in playtest.fixes:
            files.edit(source.level(fix.level), fix.edit)
        for level in playtest.levels if bookmarks else ():
            files.bookmark(level.level, level.findings)
    return files


def bookmark_in_place(playtest: Playtest) -> list[Path]:
    """Write the findings into the editor's side files in the map's folder, and return their paths."""
    path = playtest.source.path
    before, after = playtest._reader.open_files(path).files, copy_of(playtest, bookmarks=True)
    changed = [name for name, content in after.files.items() if before.get(name) != content]
    folder = after.folder
    if folder is None or not after.side_files.issuperset(changed):
        raise GhostplayError(
            f"{path}: bookmarks would change the map's own files; give --out, for a copy that has them"
        )
    for name in changed:
        write_atomically(folder / name, after.files[name])
    return [folder / name for name in sorted(after.side_files)]
