"""Saving a playtest."""

import json
from collections.abc import Iterator
from pathlib import Path

from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import AnyPath, distinct_names, write_atomically
from ghostplay._model.playtest import Playtest
from ghostplay._model.result import Replay
from ghostplay._playtest.report.bvh import as_bvh
from ghostplay._playtest.report.csv_files import as_csv

REPORT_NAME, _RESULTS_NAME, _REPLAYS = "report.html", "results.json", "replays"
_TABLES = {"players.csv": "players", "findings.csv": "findings", "targets.csv": "targets"}


def save(playtest: Playtest, folder: AnyPath, *, overwrite: bool = False) -> None:
    """Write report.html, results.json, the CSV tables and a replay of each player's first run into a folder.

    Raises:
        GhostplayError: The folder cannot be written, or holds an earlier playtest and `overwrite` is not set.
    """
    from ghostplay._playtest.report.page import render  # Jinja is slow to import

    if not isinstance(playtest, Playtest):
        raise GhostplayError(f"only a Playtest has a report to save, and this is a {type(playtest).__name__}")
    folder = Path(folder)
    if not overwrite:
        check_free(folder)
    for name, table in _TABLES.items():
        write_atomically(folder / name, as_csv(playtest.columns(table)))
    for name, content in _replays(playtest):
        write_atomically(folder / _REPLAYS / name, content)
    write_atomically(folder / _RESULTS_NAME, json.dumps(playtest.to_dict()).encode("ascii"))
    write_atomically(folder / REPORT_NAME, render(playtest).encode("utf-8", "replace"))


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
