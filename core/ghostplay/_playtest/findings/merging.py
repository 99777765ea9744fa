"""A pattern that repeats for a bar or two is one passage, and one that runs through a level is told once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from attrs import evolve, frozen

from ghostplay._types.finding import Severity, Suspect
from ghostplay._util.thresholds import is_over

_GAP_S, _LONGEST_S = 0.3, 3.0
_MOST_HINTS = 10  # passages of one situational kind; more are the level's style


@frozen
class Passage:
    """Suspects of one kind and one grade that follow each other closely."""

    whole: Suspect  # it has the words of the first
    parts: tuple[Suspect, ...] = ()


def passages_of(suspects: Iterable[Suspect]) -> list[Passage]:
    """Kind by kind, in the order that the kinds come."""
    groups = defaultdict(list)
    for suspect in suspects:
        groups[suspect.kind, suspect.at_least].append(suspect)
    return [passage for alike in groups.values() for passage in _thinned(_joined(alike))]


def _joined(suspects: Iterable[Suspect]) -> list[Passage]:
    runs, ends_s = list[list[Suspect]](), list[float]()
    for one in sorted(suspects, key=lambda one: one.start_s):
        if (
            runs
            and not is_over(one.start_s, ends_s[-1] + _GAP_S)
            and not is_over(one.end_s, max(runs[-1][0].start_s + _LONGEST_S, ends_s[-1]))
        ):
            runs[-1].append(one)
            ends_s[-1] = max(ends_s[-1], one.end_s)
        else:
            runs.append([one])
            ends_s.append(one.end_s)
    return [Passage(evolve(run[0], end_s=end_s), (*run,)) for run, end_s in zip(runs, ends_s, strict=True)]


def _thinned(passages: list[Passage]) -> Iterator[Passage]:
    first = passages[0].parts[0]
    if not (first.situational and first.at_least == Severity.INFO and len(passages) > _MOST_HINTS):
        yield from passages
        return
    count = sum(len(passage.parts) for passage in passages)
    remark = f"This runs through the level, at {count} places, and the others are listed only where players stumble."
    yield Passage(evolve(first, cause=f"{first.cause} {remark}"), (first,))
    yield from (evolve(passage, whole=evolve(passage.whole, at_least=None)) for passage in passages[1:])
