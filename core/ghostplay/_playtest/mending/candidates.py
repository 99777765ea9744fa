"""The edits that remove one fault on paper, before any run is spent on them."""

import itertools
from collections import Counter
from collections.abc import Iterator

from attrs import frozen

from ghostplay._base.arrays import Floats
from ghostplay._model.editing import Edit
from ghostplay._model.level import Level
from ghostplay._model.rollout import Agent

CONTEXT_S = 3.0  # of the level on each side of a fault

_SLACK_S = 0.005
_SAFER = 0.6  # where no pattern is to blame, an edit must leave at most this share of the passage's risk
_MOST_LOOKED_AT = 600


@frozen
class Fault:
    """One place of a finding."""

    kind: str
    start_s: float
    end_s: float
    is_pattern: bool  # the game names it whoever plays; otherwise the runs or the demand model found it


def candidates(agent: Agent, level: Level, fault: Fault) -> Iterator[Edit]:
    """The smallest first. Among equals, those that leave the fewest doubtful patterns, and then the least risk."""
    passage = agent.game.excerpt(level, fault.start_s - CONTEXT_S, fault.end_s + CONTEXT_S)
    before = _Screening.of(agent, passage, fault)
    edits = sorted(agent.game.edits(level, fault.start_s, fault.end_s), key=lambda edit: edit.size)
    for _, alike in itertools.groupby(edits[:_MOST_LOOKED_AT], lambda edit: edit.size):
        screened = ((_Screening.of(agent, edit.apply(passage), fault), edit) for edit in alike)
        helpful = [
            ((after.doubts, after.risk(CONTEXT_S).sum()), edit) for after, edit in screened if after.improves_on(before)
        ]
        yield from (edit for _, edit in sorted(helpful, key=lambda pair: pair[0]))


@frozen
class _Screening:
    agent: Agent
    level: Level
    fault: Fault
    named: Counter[tuple[str, float]]
    own: int  # the suspects of the fault's kind, at its place
    doubts: int

    @staticmethod
    def of(agent: Agent, level: Level, fault: Fault) -> "_Screening":
        suspects = list(agent.game.suspects(level))
        named = Counter((one.kind, round(one.start_s, 3)) for one in suspects if one.at_least is not None)
        alike = [
            one for one in suspects if one.kind == fault.kind and (one.at_least is not None or not fault.is_pattern)
        ]
        own = sum(fault.start_s - _SLACK_S <= one.start_s <= fault.end_s + _SLACK_S for one in alike)
        return _Screening(agent, level, fault, named, own, len(suspects))

    def improves_on(self, before: "_Screening") -> bool:
        if not self.named <= before.named:
            return False
        if before.own:
            return self.own < before.own
        return bool(self.risk(_SLACK_S).max(initial=0) < _SAFER * before.risk(_SLACK_S).max(initial=0))

    def risk(self, around_s: float) -> Floats:
        """Of each strike at the fault, or this near it."""
        assessment = self.agent.assess(self.level)
        near = assessment.strikes["time_s"].searchsorted([self.fault.start_s - around_s, self.fault.end_s + around_s])
        return assessment.risk[slice(*near)]
