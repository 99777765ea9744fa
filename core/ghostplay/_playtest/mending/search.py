"""Mending one level: fault by fault, the smallest edit that removes it and brings in no other."""

import itertools
from collections import Counter

from attrs import define, evolve, field

from ghostplay._play.scheduler import Scheduler
from ghostplay._playtest.intended import quietened
from ghostplay._playtest.mending.candidates import Fault, candidates
from ghostplay._playtest.mending.proof import RUNS, Proof, prove
from ghostplay._playtest.replaying import replay
from ghostplay._playtest.results import Fix
from ghostplay._playtest.spec import PlaytestSpec
from ghostplay._types.editing import Edit
from ghostplay._types.finding import Finding, Severity
from ghostplay._types.runs import LevelResults

_MOST_TRIALS = 12  # edits that are played for one fault
_SLACK_S, _NEAR_S = 0.005, 1.0


def faults_of(spec: PlaytestSpec, results: LevelResults, least: Severity) -> list[tuple[Finding, Fault]]:
    """What there is to mend, in order of time."""
    faults = []
    for finding in (one for one in quietened(results, spec.marks).findings if one.severity >= least):
        if finding.places:
            faults += [(finding, Fault(finding.kind, one.time_s, one.time_s, True)) for one in finding.places]
        else:
            faults.append((finding, Fault(finding.kind, finding.start_s, finding.end_s, False)))
    return sorted(faults, key=lambda pair: pair[1].start_s)


@define
class LevelMender:
    spec: PlaytestSpec
    results: LevelResults  # with the fixes so far
    scheduler: Scheduler
    least: Severity
    fixes: list[Fix] = field(factory=list)

    def mend(self, finding: Finding, fault: Fault) -> None:
        """Do nothing if an earlier fix has removed the fault too, or if no edit works."""
        agents, level = self.spec.agents, self.results.level
        if not (count := _count(self.results, fault, self.least)):
            return
        for edit in itertools.islice(candidates(agents[0], level, fault), _MOST_TRIALS):
            after = replay(self.spec, self.results, edit.apply(level), self.scheduler)
            if _count(after, fault, self.least) >= count or _brings_in(self.results, after, fault):
                continue
            proof = prove(agents, level, fault, edit, self.spec.seed)
            if proof.leaves_collisions and not _has_more(after, fault):
                continue
            # Only a gain in fresh runs can vouch for a finding that runs alone made.
            if proof.verdict >= (0 if fault.is_pattern or finding.risk else 1):
                self.fixes.append(_fix(finding, fault, edit, proof, level.id))
                self.results = after
                return


def _count(results: LevelResults, fault: Fault, least: Severity) -> int:
    alike = [one for one in results.findings if one.kind == fault.kind and one.severity >= least]
    if fault.is_pattern:
        return sum(abs(place.time_s - fault.start_s) <= _SLACK_S for one in alike for place in one.places)
    return sum(_is_near(one, fault.start_s, fault.end_s) for one in alike)


def _brings_in(before: LevelResults, after: LevelResults, fault: Fault) -> bool:
    """Whether there is a new fault or warning. At the edit a hint counts too, as other luck would make it a warning."""
    if not _places(after) <= _places(before):
        return True
    stumbles = [one for one in after.findings if one.affects and not one.places]
    # A high risk is listed whoever stumbles, so it is a hint only if most players do.
    hints = [one for one in stumbles if one.risk is None or 2 * len(one.affects) > len(after.players)]
    grave = [one for one in after.findings if one.severity > Severity.INFO]
    return any(
        not any(
            old.kind == one.kind and old.severity >= one.severity and _is_near(old, one.start_s, one.end_s)
            for old in before.findings
        )
        for one in (*grave, *(one for one in hints if _is_near(one, fault.start_s, fault.end_s)))
    )


def _has_more(results: LevelResults, fault: Fault) -> bool:
    """Whether another fault lies close by, which may take the blame for trouble that is left."""
    return any(one.is_fault and _is_near(one, fault.start_s, fault.end_s) for one in results.findings)


def _places(results: LevelResults) -> Counter[tuple[str, float]]:
    faults = (one for one in results.findings if one.is_fault)
    return Counter((one.kind, round(place.time_s, 3)) for one in faults for place in one.places)


def _is_near(finding: Finding, start_s: float, end_s: float) -> bool:
    return finding.start_s - _NEAR_S <= end_s and start_s <= finding.end_s + _NEAR_S


def _fix(finding: Finding, fault: Fault, edit: Edit, proof: Proof, level: str) -> Fix:
    for place in [one for one in finding.places if one.time_s == fault.start_s][:1]:
        finding = evolve(
            finding, start_s=place.time_s, end_s=place.time_s, beat=place.beat, message=place.cause, places=(place,)
        )
    players = proof.before.results.players
    pairs = zip(players, proof.before.stumbled, proof.after.stumbled, strict=True)
    return Fix(
        level=level,
        finding=finding,
        edit=edit,
        gain=proof.gain(),
        is_confirmed=proof.verdict > 0,
        runs=RUNS,
        stumbles={player.name: (len(before), len(after)) for player, before, after in pairs},
        shown=(_shown(proof.before.results, proof.player, True), _shown(proof.after.results, proof.player, False)),
    )


def _shown(results: LevelResults, index: int, stumbling: bool) -> LevelResults:
    """One run of one player, which is what most of their runs are like if it can be."""
    player, (finding,) = results.players[index], results.findings
    stumbled = finding.stumbled[player.name]
    number = next((n for n in range(RUNS) if (n in stumbled) == (stumbling or 2 * len(stumbled) > RUNS)), 0)
    shown = evolve(player, runs=(player.runs[number],))
    return evolve(results, players=(shown,), findings=(evolve(finding, stumbled={}),))
