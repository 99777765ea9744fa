"""Reading a game's files as Ghostplay reads its own configs."""

import logging
from pathlib import Path
from typing import TypeVar

from ghostplay._config.document import MOST_VALUES, Document, document_in, parse_yaml as load_yaml
from ghostplay._config.registry import check_version
from ghostplay._config.structure import structure
from ghostplay._util.entries import Entry, parse
from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import decode_text

T = TypeVar("T")

_LARGEST_BYTES = 2 << 20

log = logging.getLogger("ghostplay")


def parse_config(data: bytes, path: Path, cls: type[T], *, newest: int, most_values: int = MOST_VALUES) -> T:
    """Fill an attrs class from the content of a YAML file, or of a JSON one if its path ends so.

    Args:
        data: What the file holds.
        path: For messages, and for the paths in the file to start from.
        cls: Its fields are the keys, and their types and validators are checked.
        newest: The highest `version` that the caller reads.
        most_values: That a JSON file may hold.

    Raises:
        GhostplayError: With the file, the key's path, the cause, and for an unknown key the nearest valid one.
    """
    if path.suffix.lower() == ".json":
        with blaming(path):
            values = parse(data, lambda doubt: log.warning("%s: %s", path, doubt))
        document = Document.of(values, str(path), most_values)
    else:
        document = document_in(data, str(path), path.parent.resolve())
    check_version(document, newest)
    return structure(document, cls)


def parse_yaml(data: bytes) -> Entry:
    """Parse a YAML file of another program's, or raise GhostplayError. Every scalar comes as text.

    So `no` and `010` stay as they were typed, and `number` and `numbers` convert those that should be numbers.
    """
    if len(data) > _LARGEST_BYTES:
        raise GhostplayError(f"is larger than {_LARGEST_BYTES >> 20} MB")
    try:
        values = load_yaml(decode_text(data, lambda _: None), "")
    except GhostplayError as error:
        raise GhostplayError(str(error).removeprefix(": ")) from error
    if not isinstance(values, dict):
        raise GhostplayError("must hold keys and values")
    return values
