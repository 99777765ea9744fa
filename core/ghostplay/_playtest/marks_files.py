"""Finding a map's intended.yaml, under any name that an editor or a file manager may have given it."""

import re
import zipfile
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from ghostplay._config.document import Document, document_in, read_document
from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.zips import ZIP_FAULTS, readings

MARKS_NAME = "intended.yaml"

# Notepad adds .txt to a name, and Windows hides suffixes, so that people type them twice.
_NAME_PATTERN = re.compile(r"(?:(?P<map>[^.].*)\.)?intended(?:\.ya?ml)+(?:\.txt)?", re.IGNORECASE)
_MOST_BYTES_READ = 2 << 20  # more than a document may have


def marks_documents(map: Path) -> list[Document]:
    """Read each file of marks that is in a map's folder or zip, or beside its file."""
    zipped = _zipped_marks(map) if map.is_file() and zipfile.is_zipfile(map) else []
    return [read_document(path) for path in marks_on_disk(map)] + zipped


def marks_on_disk(map: Path) -> list[Path]:
    """List the files of marks in a map's folder, or for Song.zip those beside it named as Song.intended.yaml."""
    if map.is_dir():
        names = (path.relative_to(map).as_posix() for path in (*map.glob("*"), *map.glob("*/*")) if path.is_file())
        return [map / name for name in _marks_among(names)]
    if not map.is_file():
        return []
    prefixes = {map.stem.casefold(), map.name.casefold()}
    if not zipfile.is_zipfile(map):  # it may be the main file of a map's folder
        prefixes.add("")
    matches = filter(None, (_NAME_PATTERN.fullmatch(path.name) for path in sorted(map.parent.iterdir())))
    return [map.with_name(match[0]) for match in matches if (match["map"] or "").casefold() in prefixes]


def _marks_among(names: Iterable[str]) -> list[str]:
    """Pick the marks from the paths in a map's folder or zip.

    The map may be one level down, as when a folder was zipped whole. A subfolder that repeats a name from the top is
    a backup instead, and its marks do not count.
    """
    paths = sorted(PurePosixPath(name) for name in names)
    top_names = {path.name.casefold() for path in paths if len(path.parts) == 1 and not path.name.startswith(".")}
    backups = {path.parent for path in paths if len(path.parts) == 2 and path.name.casefold() in top_names}
    marks = (path for path in paths if _NAME_PATTERN.fullmatch(path.name))
    return [str(path) for path in marks if len(path.parts) <= 2 and path.parent not in backups]


def _zipped_marks(map: Path) -> list[Document]:
    contents = {}
    try:
        with blaming(map), zipfile.ZipFile(map) as archive:
            openers = next(readings(archive))
            for name in _marks_among(openers):
                with openers[name]() as file:
                    contents[name] = file.read(_MOST_BYTES_READ)
    except ZIP_FAULTS as error:
        raise GhostplayError(f"{map}: is damaged ({error}); download or pack it again") from error
    return [document_in(content, f"{map}: {name}", map.parent) for name, content in contents.items()]
