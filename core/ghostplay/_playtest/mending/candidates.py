"""The edits that remove one fault on paper, before any run is spent on them."""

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

CONTEXT_S = 3.0  # of the level on each side of a fault

_SLACK_S, _CLOSE_S = 0.005, 0.6
_SIZE_OF_A_FAULT = 3.0
_SAFER = 0.6  # where no pattern is to blame, an edit must leave at most this share of the passage's risk
_MOST_LOOKED_AT = 600
_MOST_OF_A_SIZE = 2  # if the best two fail in play, the rest are likely to


@frozen
class Fault:
    """One place of a finding."""

    kind: str
    start_s: float
    end_s: float
    is_pattern: bool  # the game names it whoever plays; otherwise the runs or the difficulty model found it


def candidates(agent: Agent, level: Level, fault: Fault) -> Iterator[Edit]:
    """The smallest first, where one that leaves other faults close by counts the edits that those will need.

    Among equals, those come first that leave the fewest doubtful patterns, and then the least risk.
    """
    passage = excerpt_of(agent.game, level, fault.start_s - CONTEXT_S, fault.end_s + CONTEXT_S)
    before, waiting = _Screening.of(agent, passage, fault), defaultdict(list)
    offered = require_support(agent.game, SupportsEdits).edits(level, fault.start_s, fault.end_s)
    edits = sorted(offered, key=lambda edit: edit.size)[:_MOST_LOOKED_AT]
    for edit, next_size in zip(edits, [*(edit.size for edit in edits[1:]), math.inf], strict=False):
        if (after := _Screening.of(agent, edit.apply(passage), fault)).improves_on(before):
            waiting[edit.size + _SIZE_OF_A_FAULT * after.left].append((after, edit))
        for size in sorted(size for size in waiting if size < next_size):  # no later edit can beat these
            ranked = sorted(waiting.pop(size), key=lambda pair: (pair[0].doubts, pair[0].risk(CONTEXT_S).sum()))
            yield from (edit for _, edit in ranked[:_MOST_OF_A_SIZE])


def _named(suspects: Iterable[Suspect]) -> Counter[tuple[str, float, int]]:
    """Each pattern that is named whoever plays, once for each severity up to its own: a graver one counts as more."""
    return Counter(
        (one.kind, round(one.start_s, 3), severity)
        for one in suspects
        if one.at_least is not None
        for severity in range(one.at_least + 1)
    )


@frozen
class _Screening:
    agent: Agent
    level: Level
    fault: Fault
    named: Counter[tuple[str, float, int]]
    own: int  # the suspects of the fault's kind, at its place
    left: int  # the warnings and errors close by
    doubts: int

    @staticmethod
    def of(agent: Agent, level: Level, fault: Fault) -> "_Screening":
        def starts_within(suspect: Suspect, slack_s: float) -> bool:
            return fault.start_s - slack_s <= suspect.start_s <= fault.end_s + slack_s

        suspects = suspects_of(agent.game, level)
        alike = [
            one for one in suspects if one.kind == fault.kind and (one.at_least is not None or not fault.is_pattern)
        ]
        own = sum(starts_within(one, _SLACK_S) for one in alike)
        left = sum(starts_within(one, _CLOSE_S) for one in suspects if one.at_least)
        return _Screening(agent, level, fault, _named(suspects), own, left, len(suspects))

    def improves_on(self, before: "_Screening") -> bool:
        if not self.named <= before.named:
            return False
        if before.own:
            return self.own < before.own
        return bool(self.risk(_SLACK_S).max(initial=0) < _SAFER * before.risk(_SLACK_S).max(initial=0))

    def risk(self, around_s: float) -> Floats:
        """Of each strike at the fault, or this near it."""
        assessment = assess(self.agent, self.level)
        near = assessment.strikes["time_s"].searchsorted([self.fault.start_s - around_s, self.fault.end_s + around_s])
        return assessment.risk[slice(*near)]
