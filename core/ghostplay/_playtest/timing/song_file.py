"""Reading a map's song, and starting the timing checks if there is one.

A map is one song's folder or zip, and its levels are its difficulties. A finding is a problem reported to the mapper.
"""

from collections.abc import Sequence

from attrs import field, frozen

from ghostplay._play.cache import RunCache
from ghostplay._playtest.results import SongStatus
from ghostplay._roles.drawing import SupportsReadSong
from ghostplay._roles.game import Game
from ghostplay._types.level import LevelSet
from ghostplay._types.runs import LevelResults
from ghostplay._util.errors import FileError, GhostplayError
from ghostplay._util.privacy import redact_paths


@frozen
class SongFile:
    """A map's audio file, as it was when the map was read.

    Attributes:
        content: Its bytes, or None if the map has no song or it cannot be read.
        error: Why it cannot be read, or None.
    """

    content: bytes | None = field(default=None, repr=False)
    error: str | None = None


def read_song_file(game: Game, source: LevelSet) -> SongFile | None:
    """Read a map's song. Return None if the game cannot read songs, or the map was not read from a file."""
    if not (isinstance(game, SupportsReadSong) and source.hash and source.path.exists()):
        return None
    try:
        return SongFile(game.read_song(source.path))
    except GhostplayError as error:
        return SongFile(error=redact_paths(str(error).removeprefix(f"{source.path}: "), source.path))


def add_timing_findings(
    levels: Sequence[LevelResults], song_file: SongFile | None, cache: RunCache | None
) -> tuple[Sequence[LevelResults], SongStatus | None]:
    """Check each level against the map's song.

    Args:
        levels: The results of the levels that were played.
        song_file: The song, or None if the game reads no songs.
        cache: Where to keep the song's measurements, or None.

    Returns:
        The levels with their new findings, and whether the song was checked.
    """
    if song_file is None:
        return levels, None
    if song_file.content is None and song_file.error is None:
        return levels, "missing"
    from ghostplay._playtest.timing import findings  # this loads FFmpeg, which a map with no song should not wait for

    if song_file.content is None:
        return findings.add_song_warning(levels, str(song_file.error)), "unusable"
    try:
        return findings.check_levels(levels, song_file.content, cache), "checked"
    except FileError as error:
        reason, _, _ = str(error).partition(";")  # what follows is advice, which the finding gives itself
        return findings.add_song_warning(levels, f"the song {reason}"), "unusable"
