"""An SQLite index of the maps in some folders, for finding a map by its hash, as replays refer to it.

A map is one song's folder or zip, and its levels are its difficulties. A LevelSet is a map that has been read.

The table `readable` is a cache that persists between commands. The temporary table `indexed_maps` is the index itself.
"""

import json
import logging
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from attrs import frozen

from ghostplay._config.code_hash import plugin_packages_of, reuse_key
from ghostplay._play.local import LocalScheduler
from ghostplay._roles.game import Game
from ghostplay._types.level import LevelSet
from ghostplay._util.database import connect
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import walk_files
from ghostplay._util.fingerprints import file_key, fingerprint, stable_hash

CACHE_NAME = ".maps.sqlite"

# `Game.recognise` gives a confidence from 0 to 1 that a path is one map. A damaged map or a folder of maps gets less
# than this, and an unrelated file gets 0.
_MIN_CONFIDENCE = 0.5
_MIN_HASH_PREFIX = 8
# The cache lies in folders that people share, so the old table known_2, whose messages named local paths, is erased.
# In `readable`, `key` identifies a map's files, and `reader` is a hash of the game's code and settings.
_SCHEMA = """
PRAGMA secure_delete = ON;
DROP TABLE IF EXISTS known_2;
CREATE TABLE IF NOT EXISTS readable (key TEXT PRIMARY KEY, reader TEXT, hash TEXT, levels TEXT);
CREATE TEMPORARY TABLE indexed_maps (hash TEXT PRIMARY KEY, path TEXT, levels TEXT);
PRAGMA synchronous = OFF;
"""

log = logging.getLogger("ghostplay")


@frozen
class IndexedMap:
    """One map in the index."""

    hash: str
    source: Path | LevelSet  # its path, or the map itself if the caller had already read it
    levels: Sequence[str]  # the ids of its playable levels


@frozen
class MapIndex:
    """The readable maps, by hash. Iterating gives them in order of hash."""

    database: sqlite3.Connection
    unreadable: Sequence[tuple[Path, str]]  # each unreadable map, with its error message
    loaded: Mapping[str, LevelSet]  # the maps that the caller had already read, by hash

    def __iter__(self) -> Iterator[IndexedMap]:
        return self._select("ORDER BY hash")

    def warn_unreadable(self) -> None:
        """Log a warning for each unreadable map."""
        for _, message in self.unreadable:
            log.warning("%s; it is left out", message)

    def find(self, hash: str) -> Path | LevelSet | None:
        """Return a map's path, or the map itself if the caller had read it, given its hash.

        A prefix of at least 8 characters is accepted too. The result is None if no map matches, or several do.
        """
        # "~" sorts after every letter and digit, so the range holds the hashes that start with this one.
        matches = list(self._select("WHERE hash BETWEEN ?1 AND ?1 || '~' LIMIT 2", hash.upper()))
        if len(matches) != 1:
            return None
        is_long_enough = len(hash) >= min(_MIN_HASH_PREFIX, len(matches[0].hash))
        return matches[0].source if is_long_enough else None

    def _select(self, clause: str, *values: str) -> Iterator[IndexedMap]:
        """Yield the indexed maps that an SQL clause selects, with `values` as its parameters."""
        for hash, path, levels in self.database.execute(f"SELECT * FROM indexed_maps {clause}", values):
            yield IndexedMap(hash, self.loaded.get(hash) or Path(json.loads(path)), json.loads(levels))


@contextmanager
def index_maps(maps: Sequence[Path | LevelSet], game: Game, cache: Path | None, workers: int) -> Iterator[MapIndex]:
    """Yield an index of maps.

    Args:
        maps: Maps that have been read, paths of maps, and folders of maps.
        game: The game that reads them.
        cache: The database file, or None for no cache. A cached map is read again only if it or the game changes.
        workers: The number of processes that read maps.
    """
    paths = [map for map in maps if isinstance(map, Path)]
    with connect(cache) as database:
        database.executescript(_SCHEMA)
        reader = fingerprint(game, reuse_key(plugin_packages_of(game))) if cache else ""
        errors = _update_cache(database, paths, game, reader, workers)
        loaded = _index_loaded(database, [map for map in maps if isinstance(map, LevelSet)])
        unreadable = _index_paths(database, paths, game, errors)
        database.commit()
        yield MapIndex(database, unreadable, loaded)


def _update_cache(
    database: sqlite3.Connection, paths: Sequence[Path], game: Game, reader: str, workers: int
) -> dict[str, str]:
    """Read and cache the maps that are not yet cached. Return the error message of each unreadable one, by its key.

    `reader` is a hash of the game's code and settings. Entries that were cached under another hash are deleted first.
    """
    with database:
        database.execute("DELETE FROM readable WHERE reader != ?", [reader])
    errors = {}
    jobs = ((game, path, key) for path, key in _find_maps(paths, game) if not _look_up(database, key))
    with closing(LocalScheduler(workers)) as scheduler, closing(scheduler.map(_read_summary, jobs)) as results:
        for (_, _, key), summary in results:
            if isinstance(summary, str):
                errors[key] = summary
                continue
            with database:
                database.execute("INSERT OR REPLACE INTO readable VALUES (?, ?, ?, ?)", [key, reader, *summary])
    return errors


def _look_up(database: sqlite3.Connection, key: str) -> tuple[str, str] | None:
    """Return a cached map's hash and playable levels, or None."""
    row: tuple[str, str] | None = database.execute("SELECT hash, levels FROM readable WHERE key = ?", [key]).fetchone()
    return row


def _index_loaded(database: sqlite3.Connection, sources: Sequence[LevelSet]) -> dict[str, LevelSet]:
    """Add maps that have been read to the index, and return them by hash.

    A map that has no hash, or the same hash as an earlier one, is indexed under a hash of its parsed content.
    """
    loaded: dict[str, LevelSet] = {}
    for source in sources:
        has_unique_hash = source.hash and source.hash.upper() not in loaded  # an edited copy keeps its original's hash
        hash = (source.hash if has_unique_hash else fingerprint(source)).upper()
        loaded[hash] = source
        database.execute("INSERT OR IGNORE INTO indexed_maps VALUES (?, NULL, ?)", [hash, _playable_ids_json(source)])
    return loaded


def _index_paths(
    database: sqlite3.Connection, paths: Sequence[Path], game: Game, errors: Mapping[str, str]
) -> list[tuple[Path, str]]:
    """Add maps on disk to the index, from the cache. Return each unreadable one with its error message."""
    unreadable = []
    for path, key in _find_maps(paths, game):
        # A map that changed after the cache was updated is read here.
        summary = errors.get(key) or _look_up(database, key) or _read_summary((game, path, key))
        if isinstance(summary, str):
            unreadable.append((path, summary))
            continue
        hash, levels = summary
        database.execute("INSERT OR IGNORE INTO indexed_maps VALUES (?, ?, ?)", [hash, json.dumps(str(path)), levels])
    return unreadable


def _find_maps(paths: Sequence[Path], game: Game) -> Iterator[tuple[Path, str]]:
    """Yield each map's path, and a cache key that changes with its files.

    Each of `paths` is a map, one file of a map, or a folder of maps. In a folder of maps, the entries that the game
    does not recognise at all are skipped.
    """
    for path in paths:
        is_loose_file = path.is_file() and path.suffix.lower() != ".zip"
        if is_loose_file and game.recognise(path.parent) >= _MIN_CONFIDENCE:
            path = path.parent  # one file of a map stands for the whole map
        candidates = sorted(path.glob("[!.]*")) if _is_folder_of_maps(path, game) else [path]
        for candidate in candidates:
            if candidate is path or game.recognise(candidate):
                yield candidate, stable_hash(*map(file_key, walk_files([candidate])))


def _is_folder_of_maps(path: Path, game: Game) -> bool:
    """Return whether a path is a folder of maps, and not one map.

    A folder that the game does not recognise as a map is a folder of maps. But the game also recognises a folder whose
    only unzipped map is in a subfolder. So a recognised folder is still a folder of maps if it directly holds zip
    files, and no other file that belongs to a map.
    """
    if not path.is_dir():
        return False
    if game.recognise(path) < _MIN_CONFIDENCE:
        return True
    files = [file for file in path.glob("[!.]*") if file.is_file()]
    zips = [file for file in files if file.suffix.lower() == ".zip"]
    return bool(zips) and all(game.recognise(file) < _MIN_CONFIDENCE for file in files if file not in zips)


def _read_summary(job: tuple[Game, Path, str]) -> tuple[str, str] | str:
    """Read the map of a (game, path, cache key) job. If that fails, return the error message.

    Otherwise return the map's hash, or the cache key if it has none, and a JSON list of its playable levels' ids.
    """
    game, path, key = job
    try:
        source = game.read(path)
    except GhostplayError as error:
        return str(error)
    return source.hash.upper() or key, _playable_ids_json(source)


def _playable_ids_json(source: LevelSet) -> str:
    """Return a JSON list of the ids of the levels that are supported and not empty."""
    # `skipped` is the reason why a level cannot be simulated. `first_s` and `last_s` are the span of its notes.
    return json.dumps([level.id for level in source.levels if not level.skipped and level.last_s > level.first_s])
