"""duel.yaml or duel.json, a format of our own. docs/duel.md describes it."""

import re
from pathlib import Path

from attrs import field, frozen, validators

from ghostplay import LevelSet
from ghostplay.reading import blaming, open_bundle, parse_config, peek
from ghostplay_duel.opponent import Bout, Opponent

FORMAT_VERSION = 1

_NAMES = "duel.yaml", "duel.yml", "duel.json"
_FORMAT = re.compile(r"""\bformat["']?\s*:\s*["']?duel\b""", re.IGNORECASE)
_OPPONENTS = re.compile(r"""\bopponents["']?\s*:""")
_MOST_OPPONENTS = 200


@frozen(kw_only=True)
class _File:
    format: str = "duel"
    version: int = FORMAT_VERSION
    title: str = ""
    author: str = ""
    opponents: tuple[Opponent, ...] = field(validator=validators.max_len(_MOST_OPPONENTS))

    def __attrs_post_init__(self) -> None:
        if self.format.casefold() != "duel":
            raise ValueError(f"'format' must be duel, not {self.format!r}")
        if not self.opponents:
            raise ValueError("'opponents' must list one or more")
        folded = [name.casefold() for name in self.names]
        for name in (name for name in self.names if folded.count(name.casefold()) > 1):
            raise ValueError(f"'opponents' must have different names, and two are called {name!r}")

    @property
    def names(self) -> list[str]:
        return [one.name.strip() or f"Opponent {number}" for number, one in enumerate(self.opponents, 1)]


def recognise_map(path: Path) -> float:
    """A damaged file is still faintly claimed, so that reading it can say what is wrong."""
    content = "".join(peek(path, name) for name in _NAMES)
    if _FORMAT.search(content) or _OPPONENTS.search(content):
        return 1.0 if _FORMAT.search(content) else 0.8
    return 0.3 * (path.name.casefold() in _NAMES or any((path / name).is_file() for name in _NAMES))


def read_map(path: Path) -> LevelSet:
    with blaming(path), open_bundle(path, *_NAMES) as bundle:
        data, name, hash = bundle.read(bundle.info_name), bundle.info_name, bundle.hash
    file = parse_config(data, path if path.name == name else path / name, _File, newest=FORMAT_VERSION)
    levels = tuple(map(Bout.of, file.names, file.opponents))
    return LevelSet(path=path, title=file.title, author=file.author, hash=hash, levels=levels)
