"""Saving a playtest."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import AnyPath, check_writable, distinct_names
from ghostplay._base.outputs import LIST_NAME, write_outputs
from ghostplay._model.playtest import Playtest
from ghostplay._model.result import Replay
from ghostplay._playtest.changes import read_results
from ghostplay._playtest.report.bvh import as_bvh
from ghostplay._playtest.report.csv_files import as_csv
from ghostplay._playtest.report.map_copy import copy_of

REPORT_NAME, COPY_NAME, _RESULTS_NAME, _REPLAYS = "report.html", "map", "results.json", "replays"
_TABLES = {"players.csv": "players", "findings.csv": "findings", "targets.csv": "targets"}


def save(playtest: Playtest, folder: AnyPath, *, overwrite: bool = False, bookmarks: bool = False) -> None:
    """Write report.html, results.json, the CSV tables and a replay of each player's first run into a folder.

    If the playtest is from `mend`, or with `bookmarks`, the folder also gets map/: a copy of the map that has the
    fixes, and the findings as an editor's bookmarks. With `overwrite`, what an earlier playtest left there goes.

    Raises:
        GhostplayError: The folder cannot be written, or holds an earlier playtest and `overwrite` is not set.
    """
    if not isinstance(playtest, Playtest):
        raise GhostplayError(f"only a Playtest has a report to save, and this is a {type(playtest).__name__}")
    check_out(playtest.source.path, Path(folder), overwrite=overwrite, with_copy=bookmarks or playtest._is_mended)
    write_playtest(playtest, Path(folder), bookmarks=bookmarks)


def write_playtest(playtest: Playtest, folder: Path, *, bookmarks: bool, revision: int | None = None) -> None:
    """A `revision` makes a live report, which loads itself again when the next is written. That has no replays."""
    from ghostplay._playtest.report.page import REVISION_NAME, render, revision_image  # Jinja is slow to import

    files = {name: as_csv(playtest.columns(table)) for name, table in _TABLES.items()}
    if bookmarks or playtest._is_mended:
        copy = copy_of(playtest, bookmarks=bookmarks).files
        files |= {f"{COPY_NAME}/{name}": content for name, content in copy.items()}
    if revision is None:
        files |= {f"{_REPLAYS}/{name}": content for name, content in _replays(playtest)}
    files[_RESULTS_NAME] = json.dumps(playtest.to_dict()).encode("ascii")
    files[REPORT_NAME] = render(playtest, revision).encode("utf-8", "replace")
    if revision is not None:
        files[REVISION_NAME] = revision_image(revision)
    write_outputs(folder, files, _unlisted_replays(playtest, folder))


def _unlisted_replays(playtest: Playtest, folder: Path) -> list[str]:
    """A folder with no list of its files is an older release's. Its results.json tells which replays that wrote."""
    with suppress(GhostplayError):
        if not (folder / LIST_NAME).exists() and (old := read_results(folder)):
            names = distinct_names(f"{level.id}-{player.name}" for level in old.levels for player in level.players)
            return [f"{_REPLAYS}/{name}{end}" for name in names for end in (playtest._reader.replay_suffix, ".bvh")]
    return []


def check_out(map: Path, folder: Path, *, overwrite: bool, with_copy: bool) -> None:
    """Refuse a folder that a map's playtest cannot be saved in."""
    if with_copy and map.resolve().is_relative_to((folder / COPY_NAME).resolve()):
        raise GhostplayError(
            f"{folder / COPY_NAME}: holds the map itself, which is never changed; choose another folder"
        )
    if not overwrite:
        check_free(folder, *[COPY_NAME] * with_copy)
    check_writable(folder)


def check_free(folder: Path, *more: str) -> None:
    if folder.is_file():
        raise GhostplayError(f"{folder}: is a file, not a folder")
    for name in REPORT_NAME, _RESULTS_NAME, _REPLAYS, *_TABLES, *more:
        if (folder / name).exists():
            raise GhostplayError(
                f"{folder / name}: exists already; choose another folder, or give --overwrite (overwrite=True)"
            )


def _replays(playtest: Playtest) -> Iterator[tuple[str, bytes]]:
    game = playtest._reader
    plays = [(level.level, player) for level in playtest.levels for player in level.players]
    names = distinct_names(f"{level.id}-{player.name}" for level, player in plays)
    for name, (level, player) in zip(names, plays, strict=True):
        motion, result = player.runs[0].motion, player.runs[0].result
        if motion and game.replay_suffix:
            replay = Replay(level=level, player=player.player, motion=motion, recorded=result)
            yield f"{name}{game.replay_suffix}", game.encode_replay(replay, playtest.source)
        if motion and motion.body:
            yield f"{name}.bvh", as_bvh(motion.body, motion.times_s)
