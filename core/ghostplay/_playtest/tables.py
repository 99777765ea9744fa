"""A playtest's results as flat tables, for data frames and CSV files.

In a playtest, simulated players make several runs (attempts) of each level of a map. Accuracy is the fraction of the
points earned. Each `_rows` function takes the map's title and its levels' results, and yields a header and then rows.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, repeat

from ghostplay._types.finding import Finding
from ghostplay._types.runs import LevelResults

Rows = Iterator[Sequence[object]]  # the header comes first


def _player_rows(title: str, levels: Sequence[LevelResults]) -> Rows:
    """Yield a row for each level and player.

    `rating` is the level's stars, and each `rating_` column is a sub-rating. `accuracy_error` is a standard error.
    `pass_low` and `pass_high` bound the confidence interval of the pass rate.
    """
    rating_parts = dict.fromkeys(part for level in levels for part in level.rating_parts)
    yield (
        *("title", "level", "rating", "player", "runs", "accuracy", "accuracy_error", "pass_rate"),
        *(f"rating_{part}" for part in rating_parts),
        *("pass_low", "pass_high"),
    )
    for level in levels:
        for player in level.players:
            yield (
                title,
                level.id,
                level.rating,
                player.name,
                len(player.runs),
                player.accuracy,
                player.accuracy_error,
                player.pass_rate,
                *map(level.rating_parts.get, rating_parts),
                *player.pass_interval,
            )


def _run_rows(title: str, levels: Sequence[LevelResults]) -> Rows:
    """Yield a row for each run. `failed_s` is when the player's energy ran out, or None if they passed."""
    yield "title", "level", "player", "run", "accuracy", "passed", "failed_s"
    for level in levels:
        for player in level.players:
            for index, run in enumerate(player.runs):
                failed_s = run.result.failed_s
                yield title, level.id, player.name, index, float(run.result.accuracy), failed_s is None, failed_s


def _finding_rows(title: str, levels: Sequence[LevelResults]) -> Rows:
    """Yield a row for each finding, a problem reported to the mapper. `cost` is the extra fraction of points lost."""
    yield "title", "level", "severity", "kind", "start_s", "end_s", "beat", "message", "cost", "places"
    for level in levels:
        for finding in level.findings:
            yield (
                title,
                level.id,
                str(finding.severity),
                finding.kind,
                finding.start_s,
                finding.end_s,
                finding.beat,
                finding.message,
                finding.cost,
                _format_places(finding),
            )


def _format_places(finding: Finding) -> str:
    """List the beats at which a finding's pattern occurs, separated by spaces; or seconds, if there are no beats."""
    return " ".join(f"{place.time_s if place.beat is None else place.beat:.6g}" for place in finding.places)


def _target_rows(title: str, levels: Sequence[LevelResults]) -> Rows:
    """Yield a row for each player and target (anything that earns points, such as a note).

    `score` is the player's mean fraction of the target's points, and `risk` is the chance that a person misses it. This
    table is long, so it leaves out the title.
    """
    yield "level", "player", "time_s", "beat", "score", "risk"
    for level in levels:
        times_s = level.targets.tolist()
        beats = [level.level.beat_at(time_s) for time_s in times_s]
        for player in level.players:
            risks = chain(level.risk.tolist(), repeat(None))
            for time_s, beat, score, risk in zip(times_s, beats, player.target_scores.tolist(), risks, strict=False):
                yield level.id, player.name, time_s, beat, score, risk


TABLES = {"players": _player_rows, "runs": _run_rows, "findings": _finding_rows, "targets": _target_rows}
