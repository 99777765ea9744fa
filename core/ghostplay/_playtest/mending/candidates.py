"""Ranking the small edits that might fix one problem in a level, before any is tested by simulated play.

A suspect is a place that one of the game's static checks flags. One with a minimum severity (`at_least`) is always
reported to the mapper. Risk is the difficulty model's estimate of the chance that a person misses a note. An edit's
size is how large a change it is, where turning one note is about 1. The agent (a simulated player) is used here only
for its game and its difficulty model.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from attrs import frozen

from ghostplay._play.assessment import assess
from ghostplay._roles.agent import Agent
from ghostplay._roles.capability import require_support
from ghostplay._roles.checks import suspects_of
from ghostplay._roles.editing import SupportsEdits, excerpt_of
from ghostplay._types.editing import Edit
from ghostplay._types.finding import Suspect
from ghostplay._types.level import Level
from ghostplay._util.arrays import Floats

CONTEXT_S = 3.0  # how much of the level is considered on each side of a problem

_SAME_TIME_S = 0.005
_NEARBY_S = 0.6
_NEARBY_PENALTY = 3.0  # added to an edit's size for each warning or error that it leaves nearby
_MAX_RISK_RATIO = 0.6  # where no pattern is to blame, an edit must cut the peak risk below this fraction
_MAX_EDITS_CHECKED = 600
_MAX_EDITS_PER_COST = 2  # if the best two of one cost do not work, the others are unlikely to


@frozen
class Problem:
    """One occurrence of something that a playtest reported, which one edit should fix."""

    kind: str  # such as "handclap"
    start_s: float
    end_s: float
    is_pattern: bool  # a static check found it; otherwise simulated play or the difficulty model did


def excerpt_around(agent: Agent, level: Level, problem: Problem) -> Level:
    """Cut a level down to a problem and its context."""
    return excerpt_of(agent.game, level, problem.start_s - CONTEXT_S, problem.end_s + CONTEXT_S)


def candidate_edits(agent: Agent, level: Level, problem: Problem) -> Iterator[Edit]:
    """Lazily yield the game's edits that seem to reduce a problem and add no other, from the lowest cost up.

    An edit's cost is its size, plus a penalty for each warning or error that remains nearby. Of the edits with one
    cost, only the best _MAX_EDITS_PER_COST are yielded: those that leave the fewest suspects, and then the least risk.
    Only the smallest _MAX_EDITS_CHECKED edits are considered.
    """
    excerpt = excerpt_around(agent, level, problem)
    before = _CheckResult.compute(agent, excerpt, problem)
    offered = require_support(agent.game, SupportsEdits).edits(level, problem.start_s, problem.end_s)
    edits = sorted(offered, key=lambda edit: edit.size)[:_MAX_EDITS_CHECKED]
    pending_by_cost = defaultdict(list)
    for index, edit in enumerate(edits):
        after = _CheckResult.compute(agent, edit.apply(excerpt), problem)
        if after.improves_on(before):
            pending_by_cost[edit.size + _NEARBY_PENALTY * after.nearby_count].append((after, edit))
        # Edits come in order of size, and an edit's cost is at least its size. Every later edit therefore costs at
        # least `next_size`, so the pending edits that cost less can be yielded now.
        next_size = edits[index + 1].size if index + 1 < len(edits) else math.inf
        for cost in sorted(cost for cost in pending_by_cost if cost < next_size):
            ranked = sorted(pending_by_cost.pop(cost), key=lambda pair: pair[0].tie_break_key())
            yield from (best for _, best in ranked[:_MAX_EDITS_PER_COST])


@frozen
class _CheckResult:
    """What the static checks find in an excerpt, before or after an edit."""

    agent: Agent
    level: Level
    problem: Problem
    reported: Counter[tuple[str, float, int]]  # the always-reported suspects, by (kind, time, severity)
    problem_count: int  # the suspects of the problem's kind, at its place
    nearby_count: int  # the warnings and errors close by
    suspect_count: int  # all the suspects in the excerpt

    @staticmethod
    def compute(agent: Agent, level: Level, problem: Problem) -> "_CheckResult":
        """Run the static checks on a level's excerpt, and count the suspects at and around the problem.

        If a static check found the problem, only the always-reported suspects of its kind count as the problem.
        """

        def starts_within(suspect: Suspect, padding_s: float) -> bool:
            return problem.start_s - padding_s <= suspect.start_s <= problem.end_s + padding_s

        suspects = suspects_of(agent.game, level)
        same_kind = [suspect for suspect in suspects if suspect.kind == problem.kind]
        if problem.is_pattern:
            same_kind = [suspect for suspect in same_kind if suspect.at_least is not None]
        return _CheckResult(
            agent,
            level,
            problem,
            reported=_count_reported(suspects),
            problem_count=sum(starts_within(suspect, _SAME_TIME_S) for suspect in same_kind),
            # The severity info is 0, so only a warning or an error makes `at_least` true.
            nearby_count=sum(starts_within(suspect, _NEARBY_S) for suspect in suspects if suspect.at_least),
            suspect_count=len(suspects),
        )

    def improves_on(self, before: "_CheckResult") -> bool:
        """Return whether the problem is smaller than in `before`, and no always-reported suspect is new or worse.

        If the problem had suspects before the edit, it must now have fewer. If it had none, the highest risk among its
        notes must have fallen below _MAX_RISK_RATIO of what it was.
        """
        if not self.reported <= before.reported:
            return False
        if before.problem_count:
            return self.problem_count < before.problem_count
        return self._peak_risk() < _MAX_RISK_RATIO * before._peak_risk()

    def tie_break_key(self) -> tuple[int, float]:
        """Return the number of suspects and the total risk around the problem. Lower is better."""
        return self.suspect_count, float(self._risks(CONTEXT_S).sum())

    def _peak_risk(self) -> float:
        return float(self._risks(_SAME_TIME_S).max(initial=0))

    def _risks(self, padding_s: float) -> Floats:
        """Return the risk of each note within some distance of the problem."""
        assessment = assess(self.agent, self.level)
        span_s = [self.problem.start_s - padding_s, self.problem.end_s + padding_s]
        # `strikes` has a row for each note, in order of time, and `risk` has a value for each row.
        return assessment.risk[slice(*assessment.strikes["time_s"].searchsorted(span_s))]


def _count_reported(suspects: Iterable[Suspect]) -> Counter[tuple[str, float, int]]:
    """Return the always-reported suspects as a multiset of (kind, time, severity).

    Each is entered at every severity up to its own, so a subset test also fails if a suspect has become more severe.
    """
    return Counter(
        (suspect.kind, round(suspect.start_s, 3), severity)
        for suspect in suspects
        if suspect.at_least is not None
        for severity in range(suspect.at_least + 1)
    )
