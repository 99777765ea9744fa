"""The file beside a map in which its mapper marks findings as intended."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import evolve, field, frozen

from ghostplay._config.structure import structure
from ghostplay._playtest.marks_files import MARKS_NAME, marks_documents
from ghostplay._types.finding import Finding
from ghostplay._types.level import Level, is_named
from ghostplay._types.runs import LevelResults
from ghostplay._util.errors import check_format

FORMAT_VERSION = 1

_SLACK_BEATS, _SLACK_S = 0.02, 0.06  # the terminal rounds to these
_CLOCK = re.compile(r"(?P<sign>-?)(?:(?:(?P<hours>\d+):)?(?P<minutes>\d+):)?(?P<seconds>\d+(?:[.,]\d*)?|\.\d+)\s*s?")


def _seconds_of(time: str) -> float:
    """Read a time as seconds, or as the terminal prints it, such as 1:21.6."""
    if not (match := _CLOCK.fullmatch(time.strip())):
        raise ValueError(f"'time_s' must be seconds such as 81.6, or a time such as 1:21.6, not {time!r}")
    minutes = 60 * int(match["hours"] or 0) + int(match["minutes"] or 0)
    seconds = 60 * minutes + float(match["seconds"].replace(",", "."))
    return -seconds if match["sign"] else seconds


def _check_time(_mark: object, _attribute: object, time: str | None) -> None:
    if time is not None:
        _seconds_of(time)


@frozen(kw_only=True)
class Mark:
    """With no place it takes every finding of its kind, and with no level those of every level."""

    kind: str
    level: str | None = None
    beat: float | None = None
    to_beat: float | None = None
    time_s: str | None = field(default=None, validator=_check_time)  # as typed
    why: str = ""

    def is_for(self, level: Level) -> bool:
        return self.level is None or is_named(level.id, self.level)

    def covers(self, level: Level, finding: Finding) -> bool:
        if not self.is_for(level) or self.kind.strip().casefold() != finding.kind.casefold():
            return False
        if self.time_s is not None:
            return finding.start_s - _SLACK_S <= _seconds_of(self.time_s) <= finding.end_s + _SLACK_S
        if self.beat is None and self.to_beat is None:
            return True
        first, last = finding.beat, level.beat_at(finding.end_s)
        low, high = -math.inf if self.beat is None else self.beat, self.beat if self.to_beat is None else self.to_beat
        if first is None or last is None or high is None:
            return False
        return first - _SLACK_BEATS <= high and low <= last + _SLACK_BEATS

    def __str__(self) -> str:
        words = [repr(self.kind)]
        if self.beat is not None:
            words.append(f"at beat {self.beat:g}")
        elif self.time_s is not None:
            words.append(f"at {_seconds_of(self.time_s):g} s")
        if self.level:
            words.append(f"in {self.level}")
        return " ".join(words)


@frozen(kw_only=True)
class _File:
    version: int = FORMAT_VERSION
    intended: Sequence[Mark] = ()


def read_marks(map: Path) -> tuple[Mark, ...]:
    """Read the marks of the map at a path."""
    marks = list[Mark]()
    for document in marks_documents(map):
        check_format(structure(document.only("version"), _File).version, FORMAT_VERSION, document.origins[()])
        marks += structure(document, _File).intended
    return tuple(marks)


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
            yield f"{MARKS_NAME} marks {mark}, but this playtest has no such finding"
