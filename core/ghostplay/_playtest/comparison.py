"""Comparing two versions of a map, as one function."""

import logging
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

from attrs import evolve, frozen

from ghostplay._config.api import component
from ghostplay._config.options import Map
from ghostplay._config.schema import EXTRA_RUNS
from ghostplay._play.scheduler import Progress
from ghostplay._play.workers import Workers
from ghostplay._playtest.api import PlaytestOptions, playtest
from ghostplay._playtest.changes import Stored, changes_between, read_results
from ghostplay._playtest.results import Playtest
from ghostplay._playtest.spec import level_names
from ghostplay._types.level import is_named
from ghostplay._util.columns import Columns, Tabular, columns_of_dicts
from ghostplay._util.errors import GhostplayError, unknown

_RUNS = 8  # more than a playtest's, as a difference is noisier than either side

log = logging.getLogger("ghostplay")


@frozen
class Comparison(Tabular):
    """What `compare` found."""

    _changes: Mapping[str, Any]
    _title: str

    def to_dict(self) -> dict[str, Any]:
        """Return what `ghostplay compare --json` prints, which also has the passages and findings that changed."""
        return dict(self._changes)

    def columns(self) -> Columns:
        """Return a row for each level and player.

        It has the `old` and the `new` accuracy, their `change`, the `noise` that a change must pass, and the
        `verdict`: easier, harder or same.
        """
        rows = [
            {"title": self._title, "level": level["id"], "player": one["name"], **one["accuracy"]}
            | {name: one[name] for name in ("change", "noise", "verdict")}
            for level in self._changes["levels"]
            for one in level["players"]
        ]
        return columns_of_dicts(rows)


def compare(
    old: Map | Playtest,
    new: Map | Playtest,
    *,
    workers: Workers = 1,
    progress: Progress | None = None,
    **options: Unpack[PlaytestOptions],
) -> Comparison:
    """Find what became easier or harder, beyond the noise of the runs.

    Args:
        old, new: Each a map to play, a Playtest, or the folder or results.json of a saved one. To compare two
            components, make a Playtest with each.
        workers, progress, options: As in `playtest`, for each side that must be played. By default `runs` is 8,
            and more are added where passing is in doubt.

    Raises:
        GhostplayError: A side cannot be read, or the two share no level with two runs or more by one player.
    """
    if isinstance(old, Playtest) and isinstance(new, Playtest) and options:
        raise GhostplayError(f"both sides are played already, so {min(options)} has no effect; give it to `playtest`")
    if options.get("runs") is None:
        options["runs"] = _RUNS
        if options.get("extra_runs") is None:
            options["extra_runs"] = EXTRA_RUNS

    def results_of(side: Map | Playtest) -> Stored:
        if not isinstance(side, Playtest):
            if isinstance(side, str | PathLike) and (saved := read_results(Path(side))):
                return _only_levels(saved, options)
            side = playtest(side, workers=workers, progress=progress, **options)
            for id, reason in side.skipped.items():
                log.warning("%s: %s is skipped: %s", side.source.path, id, reason)
        return Stored.of(side.to_dict())

    before, after = results_of(old), results_of(new)
    if evolve(before, path=after.path) == after:
        log.warning("%s: both sides are the same levels, played by the same components", after.path)
    elif before.title != after.title:
        log.warning("%s: is titled %r, but %s is %r", after.path, after.title, before.path, before.title)
    return Comparison(changes_between(before, after), after.title)


def _only_levels(saved: Stored, options: PlaytestOptions) -> Stored:
    """Keep the levels that the `level` option names, if it names any."""
    if not (names := level_names(options.get("level"))):
        return saved
    game = component("game", options.get("game") or saved.game, registry=options.get("registry"))
    ids = [level.id for level in saved.levels]
    wanted = set()
    for name in names:
        if not (matches := [id for id in ids if is_named(id, name, game)]):
            raise GhostplayError(f"{saved.path}: {unknown('level', name, ids)}")
        wanted.update(matches)
    return evolve(saved, levels=[level for level in saved.levels if level.id in wanted])
