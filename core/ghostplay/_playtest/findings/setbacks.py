"""Passages in which the players' bodies could not follow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from attrs import evolve

from ghostplay._types.finding import Severity, Suspect
from ghostplay._types.result import Judgement, Result
from ghostplay._types.runs import PlayerResults
from ghostplay._util.thresholds import is_over

_JOIN_S = 0.5
_CLEARLY = 0.05  # of a target's points


def setbacks(players: Sequence[PlayerResults]) -> Iterator[Suspect]:
    """Each run names its own. A passage counts if one insists, or if half name it and it costs something."""
    runs, by_kind = [run.result for player in players for run in player.runs], defaultdict(list)
    for number, run in enumerate(runs):
        for setback in run.setbacks:
            by_kind[setback.kind].append((setback, number))
    for named in by_kind.values():
        for passage, numbers in _joined(named):
            if passage.at_least is not None:
                yield passage
            elif 2 * len(numbers) >= len(runs) and any(_loses(runs[number], passage) for number in numbers):
                yield evolve(passage, at_least=Severity.INFO)


def _loses(run: Result, passage: Suspect) -> bool:
    """A target, or clearly more of the points than where the body keeps up."""
    inside, elsewhere = _targets_in(run, passage), ~np.any([_targets_in(run, one) for one in run.setbacks], axis=0)
    if (run.targets["judgement"][inside] != Judgement.GOOD).any():
        return True
    scores = run.target_scores
    return bool(inside.any() and elsewhere.any() and scores[inside].mean() < scores[elsewhere].mean() - _CLEARLY)


def _targets_in(run: Result, passage: Suspect) -> np.typing.NDArray[np.bool_]:
    return (run.targets["time_s"] >= passage.start_s) & (run.targets["time_s"] <= passage.end_s)


def _joined(named: Sequence[tuple[Suspect, int]]) -> list[tuple[Suspect, set[int]]]:
    passages: list[tuple[Suspect, set[int]]] = []
    for setback, number in sorted(named, key=lambda pair: pair[0].start_s):
        if passages and not is_over(setback.start_s, passages[-1][0].end_s + _JOIN_S):
            passage, numbers = passages.pop()
            passages.append((evolve(passage, end_s=max(passage.end_s, setback.end_s)), numbers | {number}))
        else:
            passages.append((setback, {number}))
    return passages
