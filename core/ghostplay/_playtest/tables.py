"""A playtest's tables, for Python and for its CSV files."""

from collections.abc import Iterator, Sequence
from itertools import chain, repeat

from ghostplay._types.runs import LevelResults

Rows = Iterator[Sequence[object]]  # the header first


def _players(title: str, levels: Sequence[LevelResults]) -> Rows:
    parts = dict.fromkeys(part for level in levels for part in level.rating_parts)
    figures = "runs", "accuracy", "accuracy_error", "pass_rate"
    yield "title", "level", "rating", "player", *figures, *(f"rating_{part}" for part in parts), "pass_low", "pass_high"
    for level in levels:
        for one in level.players:
            about, stars = (title, level.id, level.rating), map(level.rating_parts.get, parts)
            values = len(one.runs), one.accuracy, one.accuracy_error, one.pass_rate
            yield *about, one.name, *values, *stars, *one.pass_interval


def _runs(title: str, levels: Sequence[LevelResults]) -> Rows:
    yield "title", "level", "player", "run", "accuracy", "passed", "failed_s"
    for level in levels:
        for player in level.players:
            for number, result in enumerate(run.result for run in player.runs):
                about = title, level.id, player.name, number
                yield *about, float(result.accuracy), result.failed_s is None, result.failed_s


def _findings(title: str, levels: Sequence[LevelResults]) -> Rows:
    yield "title", "level", "severity", "kind", "start_s", "end_s", "beat", "message", "cost", "places"
    for level in levels:
        for one in level.findings:
            about = title, level.id, str(one.severity), one.kind
            yield (
                *about,
                one.start_s,
                one.end_s,
                one.beat,
                one.message,
                one.cost,
                " ".join(f"{place.time_s if place.beat is None else place.beat:.6g}" for place in one.places),
            )


def _targets(title: str, levels: Sequence[LevelResults]) -> Rows:
    yield "level", "player", "time_s", "beat", "score", "risk"
    for level in levels:
        places = [(time_s, level.level.beat_at(time_s)) for time_s in level.targets.tolist()]
        for player in level.players:
            shares = player.target_scores.tolist()
            for place, share, risk in zip(places, shares, chain(level.risk.tolist(), repeat(None)), strict=False):
                yield level.id, player.name, *place, share, risk


TABLES = {"players": _players, "runs": _runs, "findings": _findings, "targets": _targets}
