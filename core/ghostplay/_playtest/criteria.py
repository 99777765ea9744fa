"""Checking a map against a list of criteria, such as a leaderboard's rules, and reporting the failures as findings.

A violation is one place where the map breaks a criterion. A finding is a problem that a playtest reports, and that
counts in its verdict. A mark is an entry of the map's intended.yaml, by which the mapper calls a finding deliberate.
"""

import os
from collections.abc import Collection, Iterator, Sequence

from attrs import evolve

from ghostplay._playtest.intended import Mark
from ghostplay._roles.capability import require_support
from ghostplay._roles.criteria import SupportsCriteria
from ghostplay._roles.game import Game
from ghostplay._types.checklist import Checklist, Criterion, Violation
from ghostplay._types.finding import Finding, Place, Severity
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.runs import LevelResults
from ghostplay._util.errors import ConfigError


def check_criteria(game: Game, source: LevelSet, level_ids: Collection[str], criteria: object) -> Checklist | None:
    """Check some of a map's levels against the list that `criteria` names, or return None if that is None."""
    if criteria is None:
        return None
    if not isinstance(criteria, str | os.PathLike):
        raise ConfigError(f"criteria must be a list's name or a file's path, not {criteria!r}")
    levels = [level for level in source.levels if level.id in level_ids]
    return require_support(game, SupportsCriteria).check_criteria(source, levels, os.fspath(criteria))


def apply_checklist(
    checklist: Checklist | None, played: Sequence[LevelResults], marks: Sequence[Mark], source: LevelSet
) -> tuple[Checklist | None, tuple[LevelResults, ...]]:
    """Give each level one finding for each criterion that it violates, and update the checklist from the playtest.

    A violation by the whole map, or by a level that was not played, is reported once, under the first played level.
    One that is marked as intended no longer fails its criterion, which then needs a person.

    Returns:
        The final checklist, and the levels with their new findings.
    """
    if checklist is None:
        return None, tuple(played)
    levels = {results.id: results for results in played}
    criteria = []
    for criterion in checklist.criteria:
        violations = list(_violations_in_findings(criterion, played))
        for level_id in dict.fromkeys(violation.level for violation in criterion.violations):
            own = [violation for violation in criterion.violations if violation.level == level_id]
            results = levels.get(level_id or "", levels[played[0].id])
            is_unplayed = level_id is not None and level_id not in levels
            shown = [_for_other_level(violation, source) for violation in own] if is_unplayed else own
            is_marked = [_is_marked(criterion, violation, results.level, marks) for violation in shown]
            levels[results.id] = _add_findings(results, criterion, shown, is_marked)
            violations += (_waive(item) if marked else item for item, marked in zip(own, is_marked, strict=True))
        violations.sort(key=lambda violation: -violation.severity)
        criteria.append(evolve(criterion, violations=tuple(violations)))
    return evolve(checklist, criteria=tuple(criteria)), tuple(levels.values())


def _violations_in_findings(criterion: Criterion, played: Sequence[LevelResults]) -> Iterator[Violation]:
    """Yield a violation for each of the playtest's own warnings and errors whose kind fails the criterion."""
    for results in played:
        for finding in results.findings:
            if finding.kind in criterion.failed_by and finding.severity > Severity.INFO:
                yield Violation(
                    message=finding.message, severity=finding.severity, level=results.id, time_s=finding.start_s
                )


def _for_other_level(violation: Violation, source: LevelSet) -> Violation:
    """Name a violation's level in its message and drop its time, so that it can be shown under another level."""
    name = next(level.display_name for level in source.levels if level.id == violation.level)
    return evolve(violation, message=f"In {name}: {violation.message}", time_s=None)


def _is_marked(criterion: Criterion, violation: Violation, level: Level, marks: Sequence[Mark]) -> bool:
    """Return whether a mark matches the finding that this violation alone would make."""
    return any(mark.matches(level, _make_finding(criterion, [violation], level)) for mark in marks)


def _waive(violation: Violation) -> Violation:
    """Leave a violation to a person, as the mapper has marked it as intended."""
    return evolve(violation, severity=Severity.INFO, message=f"{violation.message} It is marked as intended.")


def _add_findings(
    results: LevelResults, criterion: Criterion, violations: Sequence[Violation], is_marked: Sequence[bool]
) -> LevelResults:
    """Add a finding for a criterion's failures in a level, one for its doubtful places, and one for its marked ones.

    A doubtful violation is left to the checklist if it has no place, or if the playtest already reports its pattern.
    """
    known_kinds = {finding.kind for finding in (*results.findings, *results.intended)}
    failures = []
    doubts = []
    intended = []
    for violation, marked in zip(violations, is_marked, strict=True):
        if marked:
            intended.append(violation)
        elif violation.severity > Severity.INFO:
            failures.append(violation)
        elif violation.time_s is not None and violation.finding_kind not in known_kinds:
            doubts.append(violation)
    added = [_make_finding(criterion, group, results.level) for group in (failures, doubts) if group]
    findings = sorted((*results.findings, *added), key=lambda finding: -finding.severity)
    added_intended = [_make_finding(criterion, intended, results.level)] if intended else []
    return evolve(results, findings=tuple(findings), intended=(*results.intended, *added_intended))


def _make_finding(criterion: Criterion, violations: Sequence[Violation], level: Level) -> Finding:
    """Create one finding for some violations of a criterion. It lists the places of those that have one."""
    kind = f"{criterion.name} criterion"
    title = kind[0].upper() + kind[1:]
    timed = sorted((violation.time_s, violation.message) for violation in violations if violation.time_s is not None)
    places = tuple(Place(time_s, level.beat_at(time_s), f"{title}: {message}") for time_s, message in timed)
    sentences = [violation.message for violation in violations if violation.time_s is None]
    sentences += (message for _, message in timed[:1])
    if len(places) > 1:
        sentences.append(f"It occurs {len(places)} times in this level.")
    return Finding(
        kind=kind,
        severity=max(violation.severity for violation in violations),
        start_s=places[0].time_s if places else 0.0,
        end_s=places[-1].time_s if places else 0.0,
        beat=places[0].beat if places else None,
        message=f"{title}: {' '.join(sentences)}",
        advice=criterion.advice or f"Meet this requirement: {criterion.text}",
        places=places,
    )
