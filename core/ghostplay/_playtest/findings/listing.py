"""Judging the suspects, and cutting the list down to what is worth reading."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from attrs import evolve

from ghostplay._model.demand.assessment import Assessment
from ghostplay._model.finding import Finding, Suspect
from ghostplay._model.level import Level
from ghostplay._model.playtest import PlayerResults
from ghostplay._playtest.findings.evidence import Evidence, PlayerStats, weigh
from ghostplay._playtest.findings.merging import merged
from ghostplay._playtest.findings.risk import causes_between, risky_passages
from ghostplay._playtest.findings.setbacks import setbacks
from ghostplay._playtest.findings.spikes import STRETCH, spikes, stumbles

_MOST_OF_A_KIND = 3
_SAME_PLACE_S = 0.3


def find(
    level: Level, suspects: Iterable[Suspect], players: Sequence[PlayerResults], assessment: Assessment | None = None
) -> tuple[Finding, ...]:
    """List a level's findings, the gravest first. Where several explain one passage, a game's own cause wins."""
    stats = [PlayerStats(player) for player in players]
    common = min(len(player.target_scores) for player in players)
    times_s = players[0].runs[0].result.targets["time_s"][:common]
    named, bodily, findings = merged(suspects), list(setbacks(players)), list[Finding]()
    risky = dict(risky_passages(assessment)) if assessment else {}
    steep, lost = ([_with_causes(one, assessment) for one in search(times_s, players)] for search in (spikes, stumbles))
    places = Counter(one.kind for one in (*named, *bodily, *risky))
    places += Counter(spike=common // STRETCH + 1, stumble=common)
    for group in named, bodily, steep, risky, lost:
        judged = (_judged(level, one, stats, places[one.kind], risky.get(one)) for one in group)
        for finding in sorted(filter(None, judged), key=_gravity, reverse=True):
            if not any(_explains(earlier, finding) for earlier in findings):
                findings.append(finding)
    return tuple(sorted(findings, key=_gravity, reverse=True))


def _with_causes(suspect: Suspect, assessment: Assessment | None) -> Suspect:
    causes = causes_between(assessment, suspect.start_s, suspect.end_s) if assessment else []
    return evolve(suspect, cause=f"{suspect.cause} At its hardest, {', and '.join(causes)}.") if causes else suspect


def _judged(
    level: Level, suspect: Suspect, stats: Sequence[PlayerStats], places: int, risk: float | None
) -> Finding | None:
    evidence = weigh(suspect, stats, places)
    if not (grades := [grade for grade in (evidence.severity, suspect.at_least) if grade is not None]):
        return None
    return Finding(
        kind=suspect.kind,
        severity=min(max(grades), suspect.at_most),
        start_s=suspect.start_s,
        end_s=suspect.end_s,
        beat=level.beat_at(suspect.start_s),
        message=f"{suspect.cause} {_who(evidence, stats)}".strip(),
        affects={name: share for name, share in evidence.shares.items() if share},
        stumbled={w.name: (*numbers,) for w in stats if (numbers := w.stumbled(suspect))},
        risk=risk,
    )


def _who(evidence: Evidence, stats: Sequence[PlayerStats]) -> str:
    counts = [f"{w.name} {round(evidence.shares[w.name] * w.runs)}/{w.runs}" for w in stats if evidence.shares[w.name]]
    return f"Runs that stumbled: {', '.join(counts)}." if counts else ""


def _gravity(finding: Finding) -> tuple[int, float, float]:
    return finding.severity, finding.risk or sum(finding.affects.values()), -finding.start_s


def _explains(earlier: Finding, later: Finding) -> bool:
    overlap_s = min(earlier.end_s, later.end_s) - max(earlier.start_s, later.start_s) + _SAME_PLACE_S
    return earlier.severity >= later.severity and overlap_s >= (later.end_s - later.start_s) / 2


def shorten(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Keep a few findings of each kind. The gravest carries the places of the rest."""
    by_kind = defaultdict(list)
    for finding in findings:
        by_kind[finding.kind].append(finding)
    kept: list[Finding] = []
    for first, *rest in by_kind.values():
        unlisted = sorted(finding.start_s for finding in rest[_MOST_OF_A_KIND - 1 :])
        kept += evolve(first, also_at_s=(*unlisted,)), *rest[: _MOST_OF_A_KIND - 1]
    return tuple(sorted(kept, key=_gravity, reverse=True))
