"""Saving a playtest."""

import json
from collections.abc import Iterator
from pathlib import Path

from ghostplay._playtest.report.bvh import as_bvh
from ghostplay._playtest.report.csv_files import as_csv
from ghostplay._playtest.report.map_copy import copy_of
from ghostplay._playtest.results import Playtest, stored_results
from ghostplay._roles.replays import SupportsEncodeReplay
from ghostplay._types.result import Replay
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import AnyPath, distinct_names, files_in
from ghostplay._util.outputs import Output

REPORT_NAME = "report.html"
COPY_NAME = "map"

_KIND = "playtest"
_RESULTS_NAME = "results.json"
_REPLAYS_NAME = "replays"
_TABLES = {"players.csv": "players", "findings.csv": "findings", "targets.csv": "targets"}


def save(playtest: Playtest, folder: AnyPath, *, overwrite: bool = False, bookmarks: bool = False) -> None:
    """Write report.html, results.json, the CSV tables and a replay of each player's first run into a folder.

    Args:
        playtest: If it is from `mend`, the folder also gets map/, a copy of the map that has the fixes.
        folder: It is made if need be.
        overwrite: Replace an earlier playtest there. Files that you have changed or added are never replaced.
        bookmarks: Write a copy of the map to map/, with the findings as an editor's bookmarks.

    Raises:
        GhostplayError: The folder cannot be written, or a file that may not be replaced is in the way. Nothing is
            then changed.
    """
    if not isinstance(playtest, Playtest):
        raise GhostplayError(f"only a Playtest has a report to save, and this is a {type(playtest).__name__}")
    check_out(playtest.source.path, Path(folder), overwrite=overwrite, with_copy=bookmarks or playtest._is_mended)
    write_playtest(playtest, Path(folder), overwrite=overwrite, bookmarks=bookmarks)


def write_playtest(
    playtest: Playtest, folder: Path, *, overwrite: bool, bookmarks: bool, revision: int | None = None
) -> None:
    """Save a playtest. A `revision` makes a live report, which reloads when the next is written, and has no replays."""
    from ghostplay._playtest.report.page import REVISION_NAME, render, revision_image  # Jinja is slow to import

    inputs = [playtest.source.path]
    files = {name: as_csv(playtest.columns(table)) for name, table in _TABLES.items()}
    with_copy = bookmarks or playtest._is_mended
    if with_copy:
        copy = copy_of(playtest, bookmarks=bookmarks)
        files |= {f"{COPY_NAME}/{name}": content for name, content in copy.files.items()}
        inputs += [copy.folder] if copy.folder else []
    if revision is None:
        files |= {f"{_REPLAYS_NAME}/{name}": content for name, content in _replays(playtest)}
    files[_RESULTS_NAME] = json.dumps(stored_results(playtest)).encode("ascii")
    files[REPORT_NAME] = render(playtest, revision).encode("utf-8", "replace")
    if revision is not None:
        files[REVISION_NAME] = revision_image(revision)
    output = Output(folder, _KIND, overwrite=overwrite, inputs=inputs)
    # An earlier copy of a map is work that the user may want, so only a new copy takes its place.
    output.save(files, is_stale=lambda name: with_copy or not _is_in_copy(name))


def check_out(map: Path, folder: Path, *, overwrite: bool, with_copy: bool) -> None:
    """Refuse a folder that a map's playtest cannot be saved in, before the map is played."""
    output = Output(folder, _KIND, overwrite=overwrite, inputs=[map])
    names = [REPORT_NAME, _RESULTS_NAME, *_TABLES]
    if with_copy:
        copy_folder = folder / COPY_NAME
        if map.resolve().is_relative_to(copy_folder.resolve()):
            raise GhostplayError(f"{copy_folder}: holds the map itself, which is never changed; choose another folder")
        # A copy is replaced whole or not at all, so that no folder mixes the files of two maps.
        earlier_copy = [name for name in output.written() if _is_in_copy(name)]
        present = files_in([copy_folder] if copy_folder.exists() else [])
        names += earlier_copy or [path.relative_to(folder).as_posix() for path in present]
    output.check(names)


def _is_in_copy(name: str) -> bool:
    return name.startswith(f"{COPY_NAME}/")


def _replays(playtest: Playtest) -> Iterator[tuple[str, bytes]]:
    game = playtest._reader
    plays = [(level.level, player) for level in playtest.levels for player in level.players]
    names = distinct_names(f"{level.id}-{player.name}" for level, player in plays)
    for name, (level, player) in zip(names, plays, strict=True):
        motion, result = player.runs[0].motion, player.runs[0].result
        if motion and isinstance(game, SupportsEncodeReplay):
            replay = Replay(level=level, player=player.player, motion=motion, recorded=result)
            yield f"{name}{game.replay_suffix}", game.encode_replay(replay, playtest.source)
        if motion and motion.body:
            yield f"{name}.bvh", as_bvh(motion.body, motion.times_s)
