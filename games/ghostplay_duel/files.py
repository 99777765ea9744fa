"""Reading duel.yaml or duel.json, a format of our own that lists the opponents of a sword duel.

Such a file is called a map. Each opponent in it becomes one level, a Bout.
"""

import re
from pathlib import Path

from attrs import field, frozen, validators

from ghostplay import LevelSet
from ghostplay.reading import blaming, open_bundle, parse_config, peek
from ghostplay_duel.opponent import Bout, Opponent

FORMAT_VERSION = 1

_FILE_NAMES = "duel.yaml", "duel.yml", "duel.json"
_FORMAT_KEY = re.compile(r"""\bformat["']?\s*:\s*["']?duel\b""", re.IGNORECASE)
_OPPONENTS_KEY = re.compile(r"""\bopponents["']?\s*:""")
_MAX_OPPONENTS = 200


@frozen(kw_only=True)
class _DuelFile:
    """The contents of a duel's file."""

    format: str = "duel"
    version: int = FORMAT_VERSION
    title: str = ""
    author: str = ""
    opponents: tuple[Opponent, ...] = field(validator=validators.max_len(_MAX_OPPONENTS))

    def __attrs_post_init__(self) -> None:
        if self.format.casefold() != "duel":
            raise ValueError(f"'format' must be duel, not {self.format!r}")
        if not self.opponents:
            raise ValueError("'opponents' must list one or more")
        folded_names = [name.casefold() for name in self.names]
        for name in self.names:
            if folded_names.count(name.casefold()) > 1:
                raise ValueError(f"'opponents' must have different names, and two are called {name!r}")

    @property
    def names(self) -> list[str]:
        """Each opponent's name, or a numbered one if it has none."""
        return [opponent.name.strip() or f"Opponent {index}" for index, opponent in enumerate(self.opponents, 1)]


def recognise_map(path: Path) -> float:
    """Return the confidence, from 0 to 1, that a path is a duel.

    The confidence is 1 if the file says `format: duel`, and 0.8 if it only has an `opponents` key. A damaged file with
    the right name still gets 0.3, so that reading it can say what is wrong.
    """
    content = "".join(peek(path, name) for name in _FILE_NAMES)
    if _FORMAT_KEY.search(content):
        return 1.0
    if _OPPONENTS_KEY.search(content):
        return 0.8
    has_duel_name = path.name.casefold() in _FILE_NAMES or any((path / name).is_file() for name in _FILE_NAMES)
    return 0.3 if has_duel_name else 0.0


def read_map(path: Path) -> LevelSet:
    """Read a duel's file, or a folder or zip that holds it. Each opponent becomes a level."""
    with blaming(path), open_bundle(path, *_FILE_NAMES) as bundle:
        data = bundle.read(bundle.info_name)
    file_path = path if path.name == bundle.info_name else path / bundle.info_name
    duel = parse_config(data, file_path, _DuelFile, newest=FORMAT_VERSION)
    levels = tuple(map(Bout.against, duel.names, duel.opponents))
    return LevelSet(path=path, title=duel.title, author=duel.author, hash=bundle.hash, levels=levels)
