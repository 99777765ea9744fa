"""A .bplist playlist, which highlights the chosen levels of each song."""

import json
from collections.abc import Sequence
from typing import Any

from ghostplay import Level, LevelSet


def encode_playlist(title: str, levels: Sequence[tuple[LevelSet, Level]]) -> bytes:
    songs: dict[str, dict[str, Any]] = {}
    for source, level in levels:
        about = {"hash": source.hash, "levelid": f"custom_level_{source.hash}", "songName": source.title}
        characteristic, _, name = level.id.rpartition("/")
        song = songs.setdefault(source.hash, about | {"difficulties": []})
        song["difficulties"].append({"characteristic": characteristic, "name": name})
    playlist = {"playlistTitle": title, "playlistAuthor": "Ghostplay", "image": "", "songs": list(songs.values())}
    return json.dumps(playlist, indent=2).encode("ascii")
