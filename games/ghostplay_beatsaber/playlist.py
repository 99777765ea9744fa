"""Writing playlists in the .bplist format."""

import json
from collections.abc import Sequence
from typing import Any

from ghostplay import Level, LevelSet


def encode_playlist(title: str, levels: Sequence[tuple[LevelSet, Level]]) -> bytes:
    """Serialise a playlist that lists each map once, with its chosen levels highlighted.

    `levels` holds a (map, level) pair for each chosen level.
    """
    songs: dict[str, dict[str, Any]] = {}
    for source, level in levels:
        identity = {"hash": source.hash, "levelid": f"custom_level_{source.hash}", "songName": source.title}
        song = songs.setdefault(source.hash, identity | {"difficulties": []})
        characteristic, _, difficulty = level.id.rpartition("/")
        song["difficulties"].append({"characteristic": characteristic, "name": difficulty})
    playlist = {"playlistTitle": title, "playlistAuthor": "Ghostplay", "image": "", "songs": list(songs.values())}
    return json.dumps(playlist, indent=2).encode("ascii")
