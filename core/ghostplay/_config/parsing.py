"""Public helpers with which plugins parse YAML and JSON files, with the same error messages as Ghostplay's configs."""

import logging
from pathlib import Path
from typing import TypeVar

from ghostplay._config.document import MAX_VALUES, Document, parse_document, parse_yaml as load_yaml
from ghostplay._config.registry import check_version
from ghostplay._config.structure import structure
from ghostplay._util.errors import FileError, GhostplayError, blaming
from ghostplay._util.files import decode_text
from ghostplay._util.lenient_json import Entry, parse

T = TypeVar("T")

_MAX_BYTES = 2 << 20

log = logging.getLogger("ghostplay")


def parse_config(data: bytes, path: Path, cls: type[T], *, newest: int, most_values: int = MAX_VALUES) -> T:
    """Parse a YAML or JSON file into an instance of an attrs class.

    Args:
        data: The file's content.
        path: The file's path, which error messages name. The content is JSON if it ends in .json, and otherwise YAML.
            Relative paths in a YAML file start from its folder.
        cls: The attrs class. Its fields are the allowed keys, and their types and validators are checked.
        newest: The highest format `version` that the caller can read.
        most_values: The maximum number of values in a JSON file.

    Raises:
        GhostplayError: The content is invalid. The message gives the file, the key's path and the cause, and for an
            unknown key the nearest valid one.
    """
    if path.suffix.lower() == ".json":
        with blaming(path):
            values = parse(data, lambda warning: log.warning("%s: %s", path, warning))
        document = Document.of(values, str(path), most_values)
    else:
        document = parse_document(data, str(path), path.parent.resolve())
    check_version(document, newest)
    return structure(document, cls)


def parse_yaml(data: bytes) -> Entry:
    """Parse another program's YAML file, leaving every scalar as a string.

    So `no` and `010` stay as they were typed. The caller converts the values that are numeric.

    Args:
        data: The file's content.

    Raises:
        FileError: The content is larger than 2 MB, is not valid YAML, or is not a mapping. The message does not name
            the file.
    """
    if len(data) > _MAX_BYTES:
        raise FileError(f"is larger than {_MAX_BYTES >> 20} MB")
    try:
        values = load_yaml(decode_text(data, lambda _: None), "")
    except GhostplayError as error:
        raise FileError(str(error).removeprefix(": ")) from error
    if not isinstance(values, dict):
        raise FileError("must hold keys and values")
    return values
