"""Mending (automatically fixing) one level greedily: for each problem, keep the first candidate edit that works.

A playtest has simulated players make runs (attempts) of the level, and reports findings, each with a severity of info,
warning or error. A failure in a run is a miss, a bad cut or a collision. A finding has one of three sources:

- A static check of the note pattern. The finding lists the `places` where the pattern occurs, and each place is a
  separate problem to mend. If the pattern is wrong whoever plays, the finding is a fault.
- The difficulty model. The finding has a `risk`, the predicted chance of a miss, and is one problem as a whole.
- Failures in the runs. This finding too is one problem as a whole.
"""

import itertools
from collections import Counter

from attrs import define, evolve, field

from ghostplay._play.scheduler import Scheduler
from ghostplay._playtest.incremental import play_incrementally
from ghostplay._playtest.intended import apply_marks
from ghostplay._playtest.mending.candidates import Problem, candidate_edits
from ghostplay._playtest.mending.verification import RUNS_PER_PLAYER, Sample, Verification, verify_edit
from ghostplay._playtest.results import Fix
from ghostplay._playtest.spec import PlaytestSpec
from ghostplay._types.editing import Edit
from ghostplay._types.finding import Finding, Place, Severity
from ghostplay._types.runs import LevelResults

_MAX_EDITS_PLAYED = 12  # for one problem
_SAME_TIME_S = 0.005
_NEARBY_S = 1.0


@define
class LevelMender:
    """The state of the search in one level.

    Attributes:
        spec: The playtest's settings.
        results: The level and its runs, with the fixes so far applied.
        scheduler: Plays the runs.
        min_severity: Less severe findings are left alone.
        fixes: The edits that have been accepted.
    """

    spec: PlaytestSpec
    results: LevelResults
    scheduler: Scheduler
    min_severity: Severity
    fixes: list[Fix] = field(factory=list)

    def list_problems(self) -> list[tuple[Finding, Problem]]:
        """List the problems to mend, each with its finding, in order of time, except those marked as deliberate."""
        problems = []
        for finding in apply_marks(self.results, self.spec.marks, self.spec.rater.game).findings:
            if finding.severity < self.min_severity:
                continue
            places = _static_places(finding)
            for place in places:
                problems.append((finding, Problem(finding.kind, place.time_s, place.time_s, is_pattern=True)))
            if not places:
                problems.append((finding, Problem(finding.kind, finding.start_s, finding.end_s, is_pattern=False)))
        return sorted(problems, key=lambda pair: pair[1].start_s)

    def mend(self, finding: Finding, problem: Problem) -> None:
        """Apply the first edit that fixes a problem. Do nothing if an earlier fix removed it, or if no edit works.

        Each candidate edit is playtested. It must reduce the problem's occurrences, and introduce no new problem. It is
        then verified on fresh runs of the passage, with and without the edit, which give an `effect` of 1
        (significantly better), 0 or -1 (significantly worse). The effect must not be -1, and must be 1 if only the runs
        showed the problem. An edit that leaves players colliding there is refused, unless another fault is nearby.
        """
        level = self.results.level
        count = self._count_occurrences(self.results, problem)
        if not count:
            return
        # If only the runs showed the problem, then only a significant gain on new runs can show that it is fixed.
        min_effect = 0 if problem.is_pattern or finding.risk else 1
        for edit in itertools.islice(candidate_edits(self.spec.agents[0], level, problem), _MAX_EDITS_PLAYED):
            after = play_incrementally(self.spec, self.results, edit.apply(level), self.scheduler)
            if self._count_occurrences(after, problem) >= count or _has_regression(self.results, after, problem):
                continue
            verification = verify_edit(self.spec.agents, level, problem, edit, self.spec.seed)
            # Collisions may remain only if another fault nearby could explain them.
            if verification.leaves_collisions and not _has_fault_nearby(after, problem):
                continue
            if verification.effect >= min_effect:
                self.fixes.append(_make_fix(level.id, _narrow_finding(finding, problem), edit, verification))
                self.results = after
                return

    def _count_occurrences(self, results: LevelResults, problem: Problem) -> int:
        """Count the places or findings in `results` that have the problem's kind, and are at or near its time."""
        same_kind = [
            finding
            for finding in results.findings
            if finding.kind == problem.kind and finding.severity >= self.min_severity
        ]
        if problem.is_pattern:
            places = [place for finding in same_kind for place in _static_places(finding)]
            return sum(abs(place.time_s - problem.start_s) <= _SAME_TIME_S for place in places)
        return sum(_is_near(finding, problem) for finding in same_kind)


def _static_places(finding: Finding) -> tuple[Place, ...]:
    """Return a finding's places if a static check reports them whatever the runs show, and otherwise none."""
    return () if finding.rests_on_runs else finding.places


def _has_regression(before: LevelResults, after: LevelResults, problem: Problem) -> bool:
    """Return whether an edit made the level worse.

    It did if there is a new fault, warning or error anywhere, or if a new finding of any severity shows players failing
    near the problem that was edited.
    """
    if not _fault_places(after) <= _fault_places(before):
        return True
    for finding in after.findings:
        # Failures at the edit count even as info, as another seed could make them a warning.
        is_failure_at_edit = _shows_failures(finding, len(after.players)) and _is_near(finding, problem)
        if (finding.severity > Severity.INFO or is_failure_at_edit) and _is_new(finding, before):
            return True
    return False


def _shows_failures(finding: Finding, player_count: int) -> bool:
    """Return whether a finding rests on failures in the runs. Its `affects` lists the players who failed there."""
    if _static_places(finding) or not finding.affects:
        return False
    # A high risk is reported whether or not anybody fails, so it counts only if most players do.
    return finding.risk is None or 2 * len(finding.affects) > player_count


def _is_new(finding: Finding, before: LevelResults) -> bool:
    """Return whether `before` has no finding near this one that is of the same kind and at least as severe."""
    return not any(
        old.kind == finding.kind and old.severity >= finding.severity and _is_near(old, finding)
        for old in before.findings
    )


def _has_fault_nearby(results: LevelResults, problem: Problem) -> bool:
    return any(finding.is_fault and _is_near(finding, problem) for finding in results.findings)


def _fault_places(results: LevelResults) -> Counter[tuple[str, float]]:
    """Return the kind and the time of every place of every fault, as a multiset."""
    faults = (finding for finding in results.findings if finding.is_fault)
    return Counter((fault.kind, round(place.time_s, 3)) for fault in faults for place in fault.places)


def _is_near(finding: Finding, other: Finding | Problem) -> bool:
    return finding.start_s - _NEARBY_S <= other.end_s and other.start_s <= finding.end_s + _NEARBY_S


def _narrow_finding(finding: Finding, problem: Problem) -> Finding:
    """Return a finding with only the problem's place, or unchanged if it does not list that place."""
    place = next((place for place in _static_places(finding) if place.time_s == problem.start_s), None)
    if place is None:
        return finding
    return evolve(
        finding, start_s=place.time_s, end_s=place.time_s, beat=place.beat, message=place.cause, places=(place,)
    )


def _make_fix(level_id: str, finding: Finding, edit: Edit, verification: Verification) -> Fix:
    """Record an accepted edit, with each player's count of runs with a failure before and after (`stumbles`).

    The report shows two example runs by the player whom the edit helps most: one with a failure from before the edit,
    and one from after it, which has a failure only if most of that player's runs still do.
    """
    before = verification.before
    after = verification.after
    by_player = zip(before.results.players, before.failed_runs, after.failed_runs, strict=True)
    shown_player = verification.most_helped_player
    usually_fails_after = 2 * len(after.failed_runs[shown_player]) > RUNS_PER_PLAYER
    return Fix(
        level=level_id,
        finding=finding,
        edit=edit,
        gain=verification.describe_gain(),
        is_confirmed=verification.effect > 0,
        runs=RUNS_PER_PLAYER,
        stumbles={player.name: (len(old), len(new)) for player, old, new in by_player},
        examples=(
            _example_run(before, shown_player, with_failure=True),
            _example_run(after, shown_player, with_failure=usually_fails_after),
        ),
    )


def _example_run(sample: Sample, player_index: int, *, with_failure: bool) -> LevelResults:
    """Return the results of the verification's runs from one side of an edit, cut down to one run by one player.

    That run is the player's first that has a failure, or their first that has none, as `with_failure` asks. If there is
    no such run, it is the player's first.
    """
    player = sample.results.players[player_index]
    failed_runs = sample.failed_runs[player_index]
    run_index = next((index for index in range(RUNS_PER_PLAYER) if (index in failed_runs) == with_failure), 0)
    return evolve(sample.results, players=(evolve(player, runs=(player.runs[run_index],)),))
