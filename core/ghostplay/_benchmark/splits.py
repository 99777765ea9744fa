"""Reading and writing a split: a text file of hashes that selects the replays to use, such as a test set."""

import logging
import re
from collections.abc import Iterable
from pathlib import Path

from attrs import frozen

from ghostplay._util.errors import FileError, blaming
from ghostplay._util.files import decode_text

_MIN_HASH_DIGITS = 8
_HASH = re.compile(rf"[0-9a-f]{{{_MIN_HASH_DIGITS},64}}")

log = logging.getLogger("ghostplay")


@frozen
class Split:
    """The content of a split file.

    Attributes:
        path: The file.
        hashes: Each is a map's hash, a replay's SHA-256, or a prefix of either, in lower case.
    """

    path: Path
    hashes: frozenset[str]

    @staticmethod
    def read(path: Path) -> "Split":
        """Read a file with one hash per line, in which # starts a comment. Raise FileError if it is malformed."""
        with blaming(path):
            text = decode_text(path.read_bytes(), lambda message: log.warning("%s: %s", path, message))
        hashes = set()
        for number, line in enumerate(text.splitlines(), 1):
            entry = line.partition("#")[0].strip().lower()
            if not entry:
                continue
            if not _HASH.fullmatch(entry):
                expected = f"a map's hash or a replay's SHA-256, of {_MIN_HASH_DIGITS} hexadecimal digits or more"
                raise FileError(f"{path}: line {number} must be {expected}")
            hashes.add(entry)
        if not hashes:
            raise FileError(f"{path}: lists no hash")
        return Split(path, frozenset(hashes))

    def matches(self, *full_hashes: str) -> set[str]:
        """Return the split's entries that are a prefix of any of these hashes."""
        prefixes = {full[:length].lower() for full in full_hashes for length in range(_MIN_HASH_DIGITS, len(full) + 1)}
        return prefixes & self.hashes


def format_split(replay_digests: Iterable[str]) -> str:
    """Return the text of a split file that selects exactly these replays."""
    lines = ["# The SHA-256 of each replay in a Ghostplay benchmark", *sorted(replay_digests)]
    return "".join(f"{line}\n" for line in lines)
