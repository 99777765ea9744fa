"""Combining the setbacks of many runs (simulated attempts at a level) into passages to report to the mapper.

A setback is a passage in which a physically simulated body fell or could not keep up. It is stored as a Suspect: a span
of time with a kind, advice, and an optional minimum severity (`at_least`), with which it is always reported. A target
is anything that earns points, such as a note.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from attrs import evolve

from ghostplay._types.finding import Severity, Suspect
from ghostplay._types.result import Judgement, Result
from ghostplay._types.runs import PlayerResults
from ghostplay._util.thresholds import is_over

_MAX_GAP_S = 0.5
_MIN_SCORE_DROP = 0.05  # as a fraction of a target's points
_DEFAULT_ADVICE = "Slow this passage down, or make its movements smaller."


def find_setbacks(players: Sequence[PlayerResults]) -> Iterator[Suspect]:
    """Merge nearby setbacks of each kind across all runs, and yield the passages that are worth reporting.

    A passage is yielded if it has a minimum severity. Otherwise it is yielded as info if it occurs in at least half of
    the runs, and costs points in at least one.
    """
    results = [run.result for player in players for run in player.runs]
    by_kind = defaultdict(list)
    for run_index, result in enumerate(results):
        for setback in result.setbacks:
            by_kind[setback.kind].append((evolve(setback, advice=setback.advice or _DEFAULT_ADVICE), run_index))
    for setbacks in by_kind.values():
        for passage, run_indices in _merge_adjacent(setbacks):
            is_common = 2 * len(run_indices) >= len(results)
            if passage.at_least is not None:
                yield passage
            elif is_common and any(_costs_points(results[index], passage) for index in run_indices):
                yield evolve(passage, at_least=Severity.INFO)


def _costs_points(result: Result, passage: Suspect) -> bool:
    """Return whether a run misses a target in a passage, or scores clearly less there than outside all setbacks."""
    inside = _target_mask(result, passage)
    if (result.targets["judgement"][inside] != Judgement.GOOD).any():
        return True
    outside = ~np.any([_target_mask(result, setback) for setback in result.setbacks], axis=0)
    if not (inside.any() and outside.any()):
        return False
    scores = result.target_scores
    return bool(scores[inside].mean() < scores[outside].mean() - _MIN_SCORE_DROP)


def _target_mask(result: Result, passage: Suspect) -> np.typing.NDArray[np.bool_]:
    return (result.targets["time_s"] >= passage.start_s) & (result.targets["time_s"] <= passage.end_s)


def _merge_adjacent(setbacks: Sequence[tuple[Suspect, int]]) -> list[tuple[Suspect, set[int]]]:
    """Merge pairs of a setback and its run's index into passages, each with the indices of the runs that had it."""
    passages: list[tuple[Suspect, set[int]]] = []
    for setback, run_index in sorted(setbacks, key=lambda pair: pair[0].start_s):
        if passages and not is_over(setback.start_s, passages[-1][0].end_s + _MAX_GAP_S):
            passage, run_indices = passages.pop()
            passages.append((evolve(passage, end_s=max(passage.end_s, setback.end_s)), run_indices | {run_index}))
        else:
            passages.append((setback, {run_index}))
    return passages
