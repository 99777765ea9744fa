"""A generated map's files."""

import io
from collections.abc import Mapping
from pathlib import Path

from ghostplay._roles.capability import require_support
from ghostplay._roles.game import Game
from ghostplay._roles.writing import SupportsArchive, SupportsFinishMap, SupportsWrite
from ghostplay._types.level import LevelSet
from ghostplay._types.song import Song
from ghostplay._util.errors import needing
from ghostplay._util.files import files_in, safe_name, write_atomically
from ghostplay._util.zips import zipped


def write_map(levels: LevelSet, song: Song, game: Game, folder: Path) -> None:
    """Write the levels, the song, the cover and their archive into an empty folder."""
    require_support(game, SupportsWrite).write(levels, folder)
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in files_in([folder])}
    files["song.ogg"] = song.audio
    cover_name = getattr(game, "cover_name", "cover.png")
    files[cover_name] = _converted(song.cover, Path(cover_name).suffix)
    finished = game.finish_map(files, song) if isinstance(game, SupportsFinishMap) else files
    for name, content in {**finished, **archive_of(finished, levels.title, game)}.items():
        write_atomically(folder / name, content)


def archive_of(files: Mapping[str, bytes], title: str, game: Game) -> dict[str, bytes]:
    """Return the archive of a map's files by its name, or nothing if the game's maps are not shared so."""
    return {f"{safe_name(title)}{game.archive_suffix}": zipped(files)} if isinstance(game, SupportsArchive) else {}


def _converted(png: bytes, suffix: str) -> bytes:
    if not png or suffix == ".png":
        return png
    with needing("a cover", "ghostplay[audio]"):
        from PIL import Image
    Image.open(io.BytesIO(png)).convert("RGB").save(image := io.BytesIO(), Image.registered_extensions()[suffix])
    return image.getvalue()
