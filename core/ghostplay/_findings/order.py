"""Difficulties that are out of order."""

from collections.abc import Sequence

from attrs import evolve

from ghostplay._model.finding import Finding, Severity
from ghostplay._playtest.results import LevelResults

_MARGIN_STARS = 0.5  # well beyond a rating's noise


def with_order_checked(levels: Sequence[LevelResults]) -> tuple[LevelResults, ...]:
    return tuple(_checked(level, levels) for level in levels)


def _checked(results: LevelResults, all_levels: Sequence[LevelResults]) -> LevelResults:
    level = results.level
    below = [
        (other.rating, other.id)
        for other in all_levels
        if other.level.series == level.series and 0 < other.level.rank < level.rank and other.rating is not None
    ]
    if results.rating is None or not below or max(below)[0] <= results.rating + _MARGIN_STARS:
        return results
    stars, name = max(below)
    finding = Finding(
        kind="out of order",
        severity=Severity.WARNING,
        start_s=level.first_s,
        end_s=level.last_s,
        beat=level.beat_at(level.first_s),
        message=f"This level rates {results.rating:.1f}, but {name}, which should be easier, rates {stars:.1f}.",
    )
    return evolve(results, findings=(*sorted((finding, *results.findings), key=lambda one: -one.severity),))
