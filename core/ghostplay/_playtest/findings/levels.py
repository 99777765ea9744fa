"""Findings about a level as a whole."""

from collections.abc import Collection, Iterator, Sequence

from attrs import evolve

from ghostplay._playtest.wording import place
from ghostplay._types.finding import Finding, Severity, Suspect
from ghostplay._types.level import Level
from ghostplay._types.runs import LevelResults

_MARGIN_STARS = 0.5  # well beyond a rating's noise


def add_level_findings(
    levels: Sequence[LevelResults], everyone: Collection[str], among: Sequence[tuple[Level, Suspect]]
) -> tuple[LevelResults, ...]:
    """Add the findings about whole levels.

    `everyone` names the game's usual players, who span the range of skill. `among` is from `suspects_among`.
    """

    def judged(results: LevelResults) -> LevelResults:
        own = [_unplayed(level, suspect) for level, suspect in among if level.id == results.id]
        findings = [*_impassable(results, everyone), *_out_of_order(results, levels), *results.findings, *own]
        return evolve(results, findings=(*sorted(findings, key=lambda one: -one.severity),))

    return tuple(map(judged, levels))


def _unplayed(level: Level, suspect: Suspect) -> Finding:
    """No run can bear on it."""
    return Finding(
        kind=suspect.kind,
        severity=suspect.at_least or Severity.INFO,
        start_s=suspect.start_s,
        end_s=suspect.end_s,
        beat=level.beat_at(suspect.start_s),
        message=suspect.cause,
    )


def _impassable(results: LevelResults, everyone: Collection[str]) -> Iterator[Finding]:
    names = [player.name for player in results.players]
    if not everyone or not set(everyone) <= set(names) or any(player.pass_rate for player in results.players):
        return
    fails = ((run.result.failed_s or 0.0, one.name, n) for one in results.players for n, run in enumerate(one.runs))
    last_s, name, number = max(fails)
    blamed = [one for one in results.findings if one.severity > Severity.INFO]
    nearest = min(blamed, key=lambda one: max(one.start_s - last_s, last_s - one.end_s), default=None)
    why = f" The nearest cause is at {place(nearest.start_s, nearest.beat)}: {nearest.kind}." if nearest else ""
    yield Finding(
        kind="impassable",
        severity=Severity.ERROR,
        start_s=last_s,
        end_s=last_s,
        beat=results.level.beat_at(last_s),
        message=f"Nobody passes this level. The run that gets farthest, by {name}, ends here.{why}",
        affects=dict.fromkeys(names, 1.0),
        stumbled={name: (number,)},
    )


def _out_of_order(results: LevelResults, all_levels: Sequence[LevelResults]) -> Iterator[Finding]:
    level = results.level
    below = [
        (other.rating, other.id)
        for other in all_levels
        if other.level.series == level.series and 0 < other.level.rank < level.rank and other.rating is not None
    ]
    if results.rating is None or not below or max(below)[0] <= results.rating + _MARGIN_STARS:
        return
    stars, name = max(below)
    yield Finding(
        kind="out of order",
        severity=Severity.WARNING,
        start_s=level.first_s,
        end_s=level.last_s,
        beat=level.beat_at(level.first_s),
        message=f"This level rates {results.rating:.1f}, but {name}, which should be easier, rates {stars:.1f}.",
    )
