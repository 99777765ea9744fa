"""The file beside a map in which its mapper marks findings as intended."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import evolve, frozen

from ghostplay._base.errors import check_format
from ghostplay._config.document import read_document
from ghostplay._config.structure import structure
from ghostplay._model.finding import Finding
from ghostplay._model.level import Level, is_named
from ghostplay._model.playtest import LevelResults

NAME, FORMAT_VERSION = "intended.yaml", 1

_SLACK_BEATS, _SLACK_S = 0.02, 0.06  # the terminal rounds to these


@frozen(kw_only=True)
class Mark:
    """With no place it takes every finding of its kind, and with no level those of every level."""

    kind: str
    level: str | None = None
    beat: float | None = None
    to_beat: float | None = None
    time_s: float | None = None
    why: str = ""

    def is_for(self, level: Level) -> bool:
        return self.level is None or is_named(level.id, self.level)

    def covers(self, level: Level, finding: Finding) -> bool:
        if not self.is_for(level) or self.kind.strip().casefold() != finding.kind.casefold():
            return False
        if self.time_s is not None:
            return finding.start_s - _SLACK_S <= self.time_s <= finding.end_s + _SLACK_S
        if self.beat is None and self.to_beat is None:
            return True
        first, last = finding.beat, level.beat_at(finding.end_s)
        low, high = -math.inf if self.beat is None else self.beat, self.beat if self.to_beat is None else self.to_beat
        if first is None or last is None or high is None:
            return False
        return first - _SLACK_BEATS <= high and low <= last + _SLACK_BEATS

    def __str__(self) -> str:
        at = (
            f" at beat {self.beat:g}"
            if self.beat is not None
            else ""
            if self.time_s is None
            else f" at {self.time_s:g} s"
        )
        return f"{self.kind!r}{at}{f' in {self.level}' if self.level else ''}"


@frozen(kw_only=True)
class _File:
    version: int = FORMAT_VERSION
    intended: Sequence[Mark] = ()


def marks_path(map: Path) -> Path:
    """In a map's folder; or for a map that is one file, such as Song.zip, Song.intended.yaml."""
    if map.is_dir():
        return map / NAME
    return map.with_name(NAME if map.stem.casefold() == "info" else f"{map.stem or 'map'}.{NAME}")


def read_marks(map: Path) -> tuple[Mark, ...]:
    if not (map.name or map.is_dir()) or not (path := marks_path(map)).is_file():
        return ()
    document = read_document(path)
    check_format(structure(document.only("version"), _File).version, FORMAT_VERSION, path)
    return tuple(structure(document, _File).intended)


def quietened(results: LevelResults, marks: Sequence[Mark]) -> LevelResults:
    """Move the marked findings from `findings` to `intended`."""
    findings, intended = list[Finding](), list[Finding]()
    for finding in results.findings:
        (intended if any(mark.covers(results.level, finding) for mark in marks) else findings).append(finding)
    return evolve(results, findings=(*findings,), intended=(*intended,))


def idle_marks(marks: Sequence[Mark], levels: Sequence[LevelResults], all_levels: Sequence[Level]) -> Iterator[str]:
    """A remark for each mark that met no finding, though its levels were played. It may be stale, or misspelt."""
    played = {one.id for one in levels}
    for mark in marks:
        is_tried = all(level.id in played for level in all_levels if mark.is_for(level) and not level.skipped)
        if is_tried and not any(mark.covers(one.level, finding) for one in levels for finding in one.intended):
            yield f"{NAME} marks {mark}, but this playtest has no such finding"
