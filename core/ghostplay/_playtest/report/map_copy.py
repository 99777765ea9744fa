"""The copy of a map that gets a playtest's fixes and bookmarks."""

import copy
from pathlib import Path

from ghostplay._playtest.marks_files import MARKS_NAME, marks_on_disk
from ghostplay._playtest.results import Playtest
from ghostplay._roles.capability import require_support
from ghostplay._roles.editing import SupportsOpenFiles
from ghostplay._roles.game import Game
from ghostplay._types.editing import MapFiles
from ghostplay._types.level import LevelSet
from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import write_atomically


def read_files(game: Game, source: LevelSet) -> MapFiles:
    """Read the files that some levels came from, with the mapper's marks, for a copy of the map.

    Raises:
        GhostplayError: The map has changed since its levels were read, or the game cannot copy it.
    """
    with blaming(source.path):
        opener = require_support(game, SupportsOpenFiles)
    files = opener.open_files(source.path)
    if game.read(source.path).hash != source.hash:
        raise GhostplayError(f"{source.path}: has changed since it was played, so no copy is made; try again")
    if files.folder is None:
        for path in marks_on_disk(source.path):
            has_marks = any(name.casefold() == MARKS_NAME for name in files.files)
            name = path.name if has_marks else MARKS_NAME
            with blaming(path):
                files.files[name] = path.read_bytes()
            files.extras.add(name)
    return files


def copy_of(playtest: Playtest, *, bookmarks: bool) -> MapFiles:
    """Return the files of the map as it was played, with the playtest's fixes and, if wanted, its bookmarks."""
    source = playtest.source
    files = copy.deepcopy(playtest._files) or read_files(playtest._reader, source)
    with blaming(source.path):
        for fix in playtest.fixes:
            files.edit(source.level(fix.level), fix.edit)
        for level in playtest.levels if bookmarks else ():
            files.bookmark(level.level, level.findings)
    return files


def bookmark_in_place(playtest: Playtest) -> list[Path]:
    """Write the findings into the editor's side files in the map's folder, and return their paths."""
    files = read_files(playtest._reader, playtest.source)
    before = dict(files.files)
    with blaming(playtest.source.path):
        for level in playtest.levels:
            files.bookmark(level.level, level.findings)
    changed = [name for name, content in files.files.items() if before.get(name) != content]
    if files.folder is None or not files.side_files.issuperset(changed):
        raise GhostplayError(
            f"{playtest.source.path}: bookmarks would change the map's own files; give --out, for a copy that has them"
        )
    for name in changed:
        if name not in before and (files.folder / name).exists():
            raise GhostplayError(f"{files.folder / name}: cannot be read, so no bookmarks are added to it")
        write_atomically(files.folder / name, files.files[name])
    return [files.folder / name for name in sorted(files.side_files)]
