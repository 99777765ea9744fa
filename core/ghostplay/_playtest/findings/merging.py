"""A fault that repeats for a bar or two is one passage."""

from collections import defaultdict
from collections.abc import Iterable

from attrs import evolve

from ghostplay._model.finding import Suspect

_GAP_S, _LONGEST_S = 0.3, 3.0


def merged(suspects: Iterable[Suspect]) -> list[Suspect]:
    """Kind by kind, in the order that the kinds come."""
    by_kind = defaultdict(list)
    for suspect in suspects:
        by_kind[suspect.kind].append(suspect)
    return [passage for alike in by_kind.values() for passage in _passages(alike)]


def _passages(suspects: Iterable[Suspect]) -> list[Suspect]:
    """A passage keeps the words of its gravest part."""
    passages: list[Suspect] = []
    for suspect in sorted(suspects, key=lambda one: one.start_s):
        last = passages[-1] if passages else None
        if (
            last
            and suspect.start_s <= last.end_s + _GAP_S
            and suspect.end_s <= max(last.start_s + _LONGEST_S, last.end_s)
        ):
            gravest = max(last, suspect, key=lambda one: -1 if one.at_least is None else one.at_least)
            passages[-1] = evolve(gravest, start_s=last.start_s, end_s=max(last.end_s, suspect.end_s))
        else:
            passages.append(suspect)
    return passages
