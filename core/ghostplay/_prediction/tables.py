"""Reading a table of scores, as people type it or as a spreadsheet or a leaderboard exports it.

A map is one song's files, and a level is one of its difficulties. Accuracy is the score divided by the maximum score.
"""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

from attrs import evolve, frozen

from ghostplay._playtest.wording import format_count
from ghostplay._prediction.names import first_spellings
from ghostplay._types.scores import Scores
from ghostplay._util.csv_tables import SheetRow, read_sheet
from ghostplay._util.errors import FileError

_COLUMN_ALIASES = {
    "player": ("player_id", "user"),
    "map_hash": ("hash", "song_hash", "map"),
    "level": ("difficulty",),
    "accuracy": ("acc",),
    "score": (),
    "max_score": (),
    "simulated": (),
}
_FALLBACK_ALIASES = {  # these count only where the table has no better column
    "player": ("player_name",),
    "map_hash": ("level_id",),
    "level": ("difficulty_raw", "difficulty_name", "diff"),
    "mode": ("mode_name", "characteristic", "game_mode", "mode"),
    "score": ("base_score",),
}
_MAP_HASH = re.compile("[0-9A-F]{40}")
_SCIENTIFIC_NOTATION = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)  # what a spreadsheet makes of a long id
_BOOLEANS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_MISSING_VALUES = {"na", "n/a", "#n/a", "nan", "null", "none", "-"}

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class ScoreEntry:
    """One row of a table of scores, before it is matched with a level."""

    player: str
    hash: str  # the map's
    level: str | None  # the level's id or difficulty, if the table gives one
    max_score: float | None  # tells a map's levels apart, where they are not named
    accuracy: float  # from 0 to 1
    simulated: bool  # whether a simulated player made the score


def read_scores(path: Path) -> list[ScoreEntry]:
    """Read a CSV table into entries. A row with no player, map or score, such as a total, is skipped with a warning.

    Raises:
        FileError: A row has an invalid value, no row is complete, or every row is marked as simulated.
    """
    rows = []
    skipped = []
    for row in read_sheet(path, _COLUMN_ALIASES, ["player", "map_hash"], _FALLBACK_ALIASES):
        cells = {
            name: cell for name, cell in row.cells.items() if name == "player" or cell.casefold() not in _MISSING_VALUES
        }
        has_score = "accuracy" in cells or ("score" in cells and "max_score" in cells)
        if has_score and "player" in cells and "map_hash" in cells:
            rows.append(evolve(row, cells=cells))
        else:
            skipped.append(row)
    if not rows:
        raise FileError(f"{path}: has no row with a player, a map_hash, and an accuracy or a score and max_score")
    if skipped:
        log.warning(
            "%s: has no player, map or score; %s left out", skipped[0].place, format_count(len(skipped), "such row")
        )
    in_percent = _is_in_percent(rows)
    entries = [_parse_row(row, in_percent) for row in rows]
    if all(entry.simulated for entry in entries):
        raise FileError(f"{path}: has only simulated rows")
    return _merge_spellings(entries, path)


def to_entries(scores: Scores) -> list[ScoreEntry]:
    """Convert in-memory Scores to entries. Their levels must be named MAP_HASH/LEVEL_ID, or MAP_HASH alone."""
    entries = []
    for row in scores.columns().rows():
        map_hash, _, level_id = row["levels"].partition("/")
        entry = ScoreEntry(
            player=row["players"],
            hash=_extract_hash(map_hash),
            level=level_id or None,
            max_score=None,
            accuracy=row["accuracy"],
            simulated=row["simulated"],
        )
        entries.append(entry)
    return _merge_spellings(entries, "scores")


def _merge_spellings(entries: Sequence[ScoreEntry], table_name: object) -> list[ScoreEntry]:
    """Merge players' names that differ only in case, spacing or Unicode form into the first spelling, and warn."""
    spellings = first_spellings(entry.player for entry in entries)
    merged = [(first, name) for name, first in spellings.items() if name != first]
    if merged:
        more = f", and so are {format_count(len(merged) - 1, 'more such pair')}" if len(merged) > 1 else ""
        log.warning("%s: %r and %r are taken for one player%s", table_name, *merged[0], more)
    return [evolve(entry, player=spellings[entry.player]) for entry in entries]


def _extract_hash(text: str) -> str:
    """Return the 40-digit map hash within a text such as "custom_level_HASH", or else the whole text, in upper case."""
    match = _MAP_HASH.search(text.upper())
    return match[0] if match else text.upper()


def _is_in_percent(rows: Sequence[SheetRow]) -> bool:
    """Return whether the accuracies with no percent sign are percentages, which they are if most exceed 1."""
    values = [row.number("accuracy") for row in rows if not row.cells.get("accuracy", "%").endswith("%")]
    return 2 * sum(value > 1 for value in values) > len(values)


def _parse_row(row: SheetRow, in_percent: bool) -> ScoreEntry:
    """Convert a row to an entry, or raise an error that names the row.

    The accuracy comes from its own column, read as a percentage if `in_percent` or if it ends in "%". Without that
    column it is score / max_score. A separate game mode is joined to the level's name, as in Standard/Expert.
    """
    cells = row.cells
    for name in "player", "map_hash":
        if _SCIENTIFIC_NOTATION.fullmatch(cells[name]):
            raise row.error(f"{name} {cells[name]} has lost digits; import that column as text")
    max_score = row.count("max_score") if "max_score" in cells else None
    if "accuracy" in cells:
        is_percentage = in_percent or cells["accuracy"].endswith("%")
        accuracy = row.number("accuracy") / (100 if is_percentage else 1)
    elif max_score:
        accuracy = row.count("score") / max_score
    else:
        raise row.error("the maximum score is 0, as leaderboards give for an unranked level; give the true one")
    if not 0 <= accuracy <= 1:
        raise row.error(f"the accuracy must be from 0 to {100 if in_percent else 1}, with no modifier's bonus")
    simulated = _BOOLEANS.get(cells.get("simulated", "no").casefold())
    if simulated is None:
        raise row.error(f"simulated must be true or false, not {cells['simulated']!r}")
    level = cells.get("level")
    if level and "mode" in cells and "/" not in level:
        level = f"{cells['mode']}/{level}"
    return ScoreEntry(
        player=cells["player"],
        hash=_extract_hash(cells["map_hash"]),
        level=level,
        max_score=max_score,
        accuracy=round(accuracy, 12),
        simulated=simulated,
    )
