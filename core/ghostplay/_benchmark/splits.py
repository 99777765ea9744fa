"""A split: a text file of hashes that names the replays to use."""

import logging
import re
from collections.abc import Iterable
from pathlib import Path

from attrs import frozen

from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import decode_text

_SHORTEST_HASH = 8
_HASH = re.compile(rf"[0-9a-f]{{{_SHORTEST_HASH},64}}")

log = logging.getLogger("ghostplay")


@frozen
class Split:
    path: Path
    hashes: frozenset[str]  # in lower case; each is a map's hash or a replay's SHA-256, or the start of one

    @staticmethod
    def read(path: Path) -> "Split":
        """Read one hash a line. A # starts a comment."""
        with blaming(path):
            text = decode_text(path.read_bytes(), lambda message: log.warning("%s: %s", path, message))
        hashes = set()
        for number, line in enumerate(text.splitlines(), 1):
            if not (hash := line.partition("#")[0].strip().lower()):
                continue
            if not _HASH.fullmatch(hash):
                wanted = f"a map's hash or a replay's SHA-256, of {_SHORTEST_HASH} hexadecimal digits or more"
                raise GhostplayError(f"{path}: line {number} must be {wanted}")
            hashes.add(hash)
        if not hashes:
            raise GhostplayError(f"{path}: lists no hash")
        return Split(path, frozenset(hashes))

    def matches(self, *hashes: str) -> set[str]:
        """Return the split's lines that name any of these hashes."""
        starts = {hash[:length].lower() for hash in hashes for length in range(_SHORTEST_HASH, len(hash) + 1)}
        return starts & self.hashes


def split_text(digests: Iterable[str]) -> str:
    """Return the content of a split file of exactly these replays."""
    return "".join(f"{line}\n" for line in ["# The SHA-256 of each replay in a Ghostplay benchmark", *sorted(digests)])
