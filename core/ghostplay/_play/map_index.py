"""The maps in some folders, by hash."""

import json
import logging
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from attrs import frozen

from ghostplay._config.code import plugins_behind, reuse_key
from ghostplay._play.local import Local
from ghostplay._roles.game import Game
from ghostplay._types.level import LevelSet
from ghostplay._util.database import connect
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import files_in
from ghostplay._util.fingerprints import file_key, fingerprint, key_of

CACHE_NAME = ".maps.sqlite"

_SURE = 0.5  # a game claims less of a damaged map, and of a folder that only holds maps
_SHORTEST_HASH = 8
# The cache lies in folders that people share. Its table known_2 held error messages, which name local paths.
_TABLES = """
PRAGMA secure_delete = ON;
DROP TABLE IF EXISTS known_2;
CREATE TABLE IF NOT EXISTS readable (key TEXT PRIMARY KEY, reader TEXT, hash TEXT, levels TEXT);
CREATE TEMPORARY TABLE here (hash TEXT PRIMARY KEY, path TEXT, levels TEXT);
"""


@frozen
class IndexedMap:
    hash: str
    source: Path | LevelSet
    levels: Sequence[str]  # the ids of those that can be played


@frozen
class MapIndex:
    database: sqlite3.Connection
    faults: Sequence[tuple[Path, str]]  # the maps that cannot be read
    loaded: Mapping[str, LevelSet]  # those that the caller had read, by hash

    def __iter__(self) -> Iterator[IndexedMap]:
        return self._select("ORDER BY hash")

    def warn(self) -> None:
        for _, fault in self.faults:
            logging.getLogger("ghostplay").warning("%s; it is left out", fault)

    def find(self, hash: str) -> Path | LevelSet | None:
        """Find a map by its whole hash, or by a start that only one map has."""
        found = list(self._select("WHERE hash BETWEEN ?1 AND ?1 || '~' LIMIT 2", hash.upper()))
        return found[0].source if len(found) == 1 and len(hash) >= min(_SHORTEST_HASH, len(found[0].hash)) else None

    def _select(self, clause: str, *values: str) -> Iterator[IndexedMap]:
        for hash, path, levels in self.database.execute(f"SELECT * FROM here {clause}", values):
            yield IndexedMap(hash, self.loaded.get(hash) or Path(json.loads(path)), json.loads(levels))


@contextmanager
def index_maps(maps: Sequence[Path | LevelSet], game: Game, cache: Path | None, workers: int) -> Iterator[MapIndex]:
    """Index maps, and folders of them. A file is read once, and then cached until it or the game changes."""
    faults, loaded, paths = [], dict[str, LevelSet](), [map for map in maps if isinstance(map, Path)]
    with connect(cache) as database:
        database.executescript(_TABLES + "PRAGMA synchronous = OFF;")
        reader = fingerprint(game, reuse_key(plugins_behind(game))) if cache else ""
        with database:
            database.execute("DELETE FROM readable WHERE reader != ?", [reader])
        known = "SELECT hash, levels FROM readable WHERE key = ?"
        unreadable = {}
        unread = (
            (game, path, key) for path, key in _maps_in(paths, game) if not database.execute(known, [key]).fetchone()
        )
        with closing(Local(workers)) as scheduler, closing(scheduler.map(_read, unread)) as rows:
            for (_, _, key), found in rows:
                if isinstance(found, str):
                    unreadable[key] = found
                    continue
                with database:
                    database.execute("INSERT OR REPLACE INTO readable VALUES (?, ?, ?, ?)", [key, reader, *found])
        for source in (map for map in maps if isinstance(map, LevelSet)):
            is_new = source.hash and source.hash.upper() not in loaded  # an edited copy keeps its original's hash
            loaded[name := (source.hash if is_new else fingerprint(source)).upper()] = source
            database.execute("INSERT OR IGNORE INTO here VALUES (?, NULL, ?)", [name, _playable(source)])
        for path, key in _maps_in(paths, game):
            found = unreadable.get(key) or database.execute(known, [key]).fetchone() or _read((game, path, key))
            if isinstance(found, str):
                faults.append((path, found))
            else:
                hash, levels = found
                database.execute("INSERT OR IGNORE INTO here VALUES (?, ?, ?)", [hash, json.dumps(str(path)), levels])
        database.commit()
        yield MapIndex(database, faults, loaded)


def _maps_in(paths: Sequence[Path], game: Game) -> Iterator[tuple[Path, str]]:
    """Each path is a map or a folder of maps."""
    for path in paths:
        if path.is_file() and path.suffix.lower() != ".zip" and game.recognise(path.parent) >= _SURE:
            path = path.parent  # one file of a map stands for them all
        inside = sorted(path.glob("[!.]*")) if _holds_maps(path, game) else [path]
        for candidate in inside:
            if candidate is path or game.recognise(candidate):
                yield candidate, key_of(*map(file_key, files_in([candidate])))


def _holds_maps(path: Path, game: Game) -> bool:
    """A folder with one map in a folder of its own passes for that map, unless there are zipped maps beside it."""
    if not path.is_dir():
        return False
    if game.recognise(path) < _SURE:
        return True
    files = [file for file in path.glob("[!.]*") if file.is_file()]
    zips = [file for file in files if file.suffix.lower() == ".zip"]
    return bool(zips) and all(game.recognise(file) < _SURE for file in files if file not in zips)


def _read(job: tuple[Game, Path, str]) -> tuple[str, str] | str:
    """Return a map's hash and its playable levels, or why it cannot be read."""
    game, path, key = job
    try:
        source = game.read(path)
    except GhostplayError as error:
        return str(error)
    return source.hash.upper() or key, _playable(source)


def _playable(source: LevelSet) -> str:
    return json.dumps([level.id for level in source.levels if not level.skipped and level.last_s > level.first_s])
