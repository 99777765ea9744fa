"""A playtest as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat

from ghostplay._model.demand.stars import PARTS
from ghostplay._model.playtest import Playtest

_FORMULA_STARTS = ("=", "+", "-", "@")
_DIGITS = 4


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """The byte-order mark tells Excel the encoding."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return round(value, _DIGITS) if isinstance(value, float) else value


def _players(playtest: Playtest) -> Iterator[Sequence[object]]:
    yield (
        "title",
        "level",
        "rating",
        "player",
        "runs",
        "accuracy",
        "accuracy_error",
        "pass_rate",
        *(f"rating_{part}" for part in PARTS[1:]),
    )
    for level in playtest.levels:
        for one in level.players:
            about = playtest.source.title, level.id, level.rating, one.name
            parts = map(level.rating_parts.get, PARTS[1:])
            yield *about, len(one.runs), one.accuracy, one.accuracy_error, one.pass_rate, *parts


def _findings(playtest: Playtest) -> Iterator[Sequence[object]]:
    yield "title", "level", "severity", "kind", "start_s", "end_s", "beat", "message", "also_at_s"
    for level in playtest.levels:
        for one in level.findings:
            about = playtest.source.title, level.id, str(one.severity), one.kind
            yield (
                *about,
                one.start_s,
                one.end_s,
                one.beat,
                one.message,
                " ".join(f"{at_s:.2f}" for at_s in one.also_at_s),
            )


def _targets(playtest: Playtest) -> Iterator[Sequence[object]]:
    yield "level", "player", "time_s", "beat", "score", "risk"
    for level in playtest.levels:
        places = [(time_s, level.level.beat_at(time_s)) for time_s in level.targets.tolist()]
        for player in level.players:
            shares = player.target_scores.tolist()
            for place, share, risk in zip(places, shares, chain(level.risk.tolist(), repeat(None)), strict=False):
                yield level.id, player.name, *place, share, risk


TABLES = {"players.csv": _players, "findings.csv": _findings, "targets.csv": _targets}
