"""Playtesting a map again each time that it is saved."""

import time
from collections.abc import Generator as Stream, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Unpack

from attrs import define, evolve, field

from ghostplay._config.code import own_code, plugin_code, plugins_behind
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._play.workers import Workers, open_scheduler
from ghostplay._playtest.api import PlaytestOptions
from ghostplay._playtest.marks_files import marks_on_disk
from ghostplay._playtest.replaying import replay
from ghostplay._playtest.results import Playtest
from ghostplay._playtest.spec import PlaytestSpec
from ghostplay._types.runs import LevelResults
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import AnyPath
from ghostplay._util.fingerprints import fingerprint

_POLL_S = 0.1  # files must also stay as they are for this long
_PATIENCE_S = 2.0  # a map that is broken for so long is not just half written


def watch(
    path: AnyPath, *, workers: Workers = 1, progress: Progress | None = None, **options: Unpack[PlaytestOptions]
) -> Stream[Playtest | GhostplayError, None, None]:
    """Yield a map's playtest, and then a new one each time that a save changes it. It never ends by itself.

    Only the passages that changed are played again. A save that cannot be read is waited for, and if it stays so,
    its error is yielded and the watch goes on. Once a component's settings or weights have changed, the next save is
    played whole. An edited plugin cannot be loaded again, so each save then yields an error that says to restart.

    Args:
        path: A map's folder, zip or file.
        workers, progress, options: As in `playtest`. `progress` follows the first playtest alone.

    Raises:
        GhostplayError: The first playtest fails, as `playtest` would.
    """
    path = Path(path)
    with open_scheduler(workers) as scheduler:
        seen: object = _stamps(path)
        session = _Session.start(PlaytestSpec.of(path, options), scheduler, progress)
        yield session.spec.assemble([*session.levels.values()])
        is_broken = False
        while True:
            seen, spec = _next_save(path, seen, options, session.spec)
            if isinstance(spec, GhostplayError):
                yield spec
            elif session.update(spec) or is_broken:
                yield session.spec.assemble([*session.levels.values()])
            is_broken = isinstance(spec, GhostplayError)


@define
class _Session:
    spec: PlaytestSpec
    scheduler: Scheduler
    inputs: str  # the fingerprint of all but the map, from when the levels were played
    levels: dict[str, LevelResults] = field(factory=dict)  # by id, as judged by themselves

    @staticmethod
    def start(spec: PlaytestSpec, scheduler: Scheduler, progress: Progress | None) -> "_Session":
        inputs = _inputs_of(spec)
        played = spec.play(spec.levels, scheduler, progress, with_motion=spec.runs)
        return _Session(spec, scheduler, inputs, {one.id: one for one in played})

    def update(self, spec: PlaytestSpec) -> bool:
        """Take a new save, and say whether anything in it matters."""
        old = self.spec
        inputs = _inputs_of(spec)
        known = self.levels if inputs == self.inputs else {}
        same = {
            one.id: known[one.id]
            for one in spec.levels
            if one.id in known and fingerprint(one) == fingerprint(known[one.id].level)
        }
        self.levels = {
            one.id: same.get(one.id) or replay(spec, known.get(one.id), one, self.scheduler) for one in spec.levels
        }
        self.inputs = inputs
        # What has been worked out for an unchanged level is remembered by its identity.
        levels = tuple(same[one.id].level if one.id in same else one for one in spec.source.levels)
        self.spec = evolve(spec, source=evolve(spec.source, levels=levels))
        about = [
            (save.source.title, save.source.warnings, save.skipped, save.marks, save.setup, len(save.levels))
            for save in (old, spec)
        ]
        return len(same) < len(spec.levels) or about[0] != about[1]


def _inputs_of(spec: PlaytestSpec) -> str:
    """Hash the players and their components, with the present content of the files that their settings name."""
    return fingerprint(spec.agents, spec.runs, spec.extra_runs, spec.rater)


def _next_save(
    path: Path, seen: object, options: Mapping[str, Any], last: PlaytestSpec
) -> tuple[object, PlaytestSpec | GhostplayError]:
    """Wait until the files have changed and are whole, or have been broken for a while."""
    stamps, tried, since_s = seen, seen, time.monotonic()
    doubtful: PlaytestSpec | GhostplayError | None = None
    while True:
        time.sleep(_POLL_S)
        if (now := _stamps(path)) != stamps:
            stamps, since_s = now, time.monotonic()
        elif now != tried:
            tried, doubtful = now, _read(path, options)
            # An editor may remove a level's file before it writes the new one.
            if isinstance(doubtful, PlaytestSpec) and len(doubtful.source.levels) >= len(last.source.levels):
                return now, doubtful
        elif doubtful is not None and time.monotonic() - since_s > _PATIENCE_S:
            return now, _read(path, options)  # Windows may have held the file locked


def _read(path: Path, options: Mapping[str, Any]) -> PlaytestSpec | GhostplayError:
    try:
        spec = PlaytestSpec.of(path, options)
    except GhostplayError as error:
        return error
    if edited := own_code().edited + plugin_code(plugins_behind(spec.agents)).edited:
        return GhostplayError(f"{path}: is not played, as {edited[0]} has been edited; start the watch again")
    return spec


def _stamps(path: Path) -> list[tuple[str, int, int]]:
    """The size and date of each file that may belong to the map. Deeper ones are an editor's autosaves."""
    folder = path if path.is_dir() else path.parent
    stamps = []
    with suppress(OSError):
        files = [path, *marks_on_disk(path)] if path.suffix.lower() == ".zip" else [*folder.glob("*")]
        if path.is_dir() and not any(map(Path.is_file, files)):  # as when a zip was unpacked into a folder of its own
            files = [*folder.glob("*/*")]
        for file in files:
            with suppress(OSError):  # it may go while we look
                if file.is_file():
                    status = file.stat()
                    stamps.append((str(file), status.st_size, status.st_mtime_ns))
    return sorted(stamps)
