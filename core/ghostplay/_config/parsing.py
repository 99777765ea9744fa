"""A file of a game's own that people type, read and checked as Ghostplay's configs are."""

import logging
from pathlib import Path
from typing import TypeVar

from ghostplay._base.entries import parse
from ghostplay._base.errors import blaming
from ghostplay._config.document import Document, document_in
from ghostplay._config.registry import check_version
from ghostplay._config.structure import structure

T = TypeVar("T")

log = logging.getLogger("ghostplay")


def parse_config(data: bytes, path: Path, cls: type[T], *, newest: int) -> T:
    """Fill an attrs class from the content of a YAML file, or of a JSON one if its path ends so.

    Args:
        data: What the file holds.
        path: For messages, and for the paths in the file to start from.
        cls: Its fields are the keys, and their types and validators are checked.
        newest: The highest `version` that the caller reads.

    Raises:
        GhostplayError: With the file, the key's path, the cause, and for an unknown key the nearest valid one.
    """
    if path.suffix.lower() == ".json":
        with blaming(path):
            values = parse(data, lambda doubt: log.warning("%s: %s", path, doubt))
        document = Document.of(values, str(path))
    else:
        document = document_in(data, str(path), path.parent.resolve())
    check_version(document, newest)
    return structure(document, cls)
