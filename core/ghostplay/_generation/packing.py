"""Writing a generated map's files, and the zip archive in which it is shared.

A map is one song's folder, with a level for each difficulty.
"""

import io
from collections.abc import Mapping
from pathlib import Path

from ghostplay._roles.capability import require_support
from ghostplay._roles.game import Game
from ghostplay._roles.writing import SupportsArchive, SupportsFinishMap, SupportsWrite
from ghostplay._types.level import LevelSet
from ghostplay._types.song import Song
from ghostplay._util.errors import requires_extra
from ghostplay._util.files import safe_name, walk_files, write_atomically
from ghostplay._util.zips import make_zip


def write_map(levels: LevelSet, song: Song, game: Game, folder: Path) -> None:
    """Write the levels, the audio, the cover image, any files that the game adds, and a zip of them to a folder."""
    require_support(game, SupportsWrite).write(levels, folder)
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in walk_files([folder])}
    files["song.ogg"] = song.audio
    cover_name = getattr(game, "cover_name", "cover.png")
    files[cover_name] = _convert_image(song.cover, Path(cover_name).suffix)
    if isinstance(game, SupportsFinishMap):
        files = dict(game.finish_map(files, song))
    for name, content in (files | make_archive(files, levels.title, game)).items():
        write_atomically(folder / name, content)


def make_archive(files: Mapping[str, bytes], title: str, game: Game) -> dict[str, bytes]:
    """Zip a map's files, and return {file name: content}. That is empty if the game does not share maps as zips."""
    return {f"{safe_name(title)}{game.archive_suffix}": make_zip(files)} if isinstance(game, SupportsArchive) else {}


def _convert_image(png: bytes, suffix: str) -> bytes:
    """Convert a PNG to the format that a file suffix names."""
    if not png or suffix == ".png":
        return png
    with requires_extra("a cover", "ghostplay[audio]"):
        from PIL import Image
    image = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(image, Image.registered_extensions()[suffix])
    return image.getvalue()
