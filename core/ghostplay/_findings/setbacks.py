"""Passages in which the players' bodies could not follow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from attrs import evolve

from ghostplay._model.finding import Severity, Suspect
from ghostplay._model.result import Judgement, Result
from ghostplay._playtest.results import PlayerResults

_JOIN_S = 0.5


def setbacks(players: Sequence[PlayerResults]) -> Iterator[Suspect]:
    """Each run names its own. A passage counts if one insists, or if half name it and it costs a target."""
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
    lost_s = run.targets["time_s"][run.targets["judgement"] != Judgement.GOOD]
    return bool(((lost_s >= passage.start_s) & (lost_s <= passage.end_s)).any())


def _joined(named: Sequence[tuple[Suspect, int]]) -> list[tuple[Suspect, set[int]]]:
    passages: list[tuple[Suspect, set[int]]] = []
    for setback, number in sorted(named, key=lambda pair: pair[0].start_s):
        if passages and setback.start_s <= passages[-1][0].end_s + _JOIN_S:
            passage, numbers = passages.pop()
            passages.append((evolve(passage, end_s=max(passage.end_s, setback.end_s)), numbers | {number}))
        else:
            passages.append((setback, {number}))
    return passages
