"""A table of scores."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

from attrs import evolve, frozen

from ghostplay._playtest.wording import counted
from ghostplay._prediction.names import first_spellings
from ghostplay._types.scores import Scores
from ghostplay._util.errors import FileError
from ghostplay._util.sheets import SheetRow, read_sheet

_COLUMNS = {
    "player": ("player_id", "user"),
    "map_hash": ("hash", "song_hash", "map"),
    "level": ("difficulty",),
    "accuracy": ("acc",),
    "score": (),
    "max_score": (),
    "simulated": (),
}
_SPARE = {
    "player": ("player_name",),
    "map_hash": ("level_id",),
    "level": ("difficulty_raw", "difficulty_name", "diff"),
    "mode": ("mode_name", "characteristic", "game_mode", "mode"),
    "score": ("base_score",),
}
_HASH = re.compile("[0-9A-F]{40}")  # the game's level ids put words around it
_MANGLED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_TRUTHS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_NOTHING = {"na", "n/a", "#n/a", "nan", "null", "none", "-"}

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class Entry:
    player: str
    hash: str
    level: str | None
    max_score: float | None  # tells a map's levels apart, where they are not named
    accuracy: float
    simulated: bool


def read_scores(path: Path) -> list[Entry]:
    """A row with no player, map or score, such as a total, is left out with a warning."""
    rows, skipped = list[SheetRow](), list[SheetRow]()
    for row in read_sheet(path, _COLUMNS, ["player", "map_hash"], _SPARE):
        cells = {name: cell for name, cell in row.cells.items() if name == "player" or cell.casefold() not in _NOTHING}
        is_whole = {"player", "map_hash"} <= cells.keys() and (
            "accuracy" in cells or {"score", "max_score"} <= cells.keys()
        )
        (rows if is_whole else skipped).append(evolve(row, cells=cells))
    if not rows:
        raise FileError(f"{path}: has no row with a player, a map_hash, and an accuracy or a score and max_score")
    if skipped:
        log.warning("%s: has no player, map or score; %s left out", skipped[0].place, counted(len(skipped), "such row"))
    in_percent = _is_in_percent(rows)
    entries = [_entry(row, in_percent) for row in rows]
    if all(entry.simulated for entry in entries):
        raise FileError(f"{path}: has only simulated rows")
    return _merge_spellings(entries, path)


def _merge_spellings(entries: Sequence[Entry], table: object) -> list[Entry]:
    """Give each player the first spelling of their name, and say so."""
    spellings = first_spellings(entry.player for entry in entries)
    if merged := [(first, name) for name, first in spellings.items() if name != first]:
        more = f", and so are {counted(len(merged) - 1, 'more such pair')}" if len(merged) > 1 else ""
        log.warning("%s: %r and %r are taken for one player%s", table, *merged[0], more)
    return [evolve(entry, player=spellings[entry.player]) for entry in entries]


def entries_of(scores: Scores) -> list[Entry]:
    """Take rows whose levels are named as HASH/ID, or as HASH alone."""
    rows = ((row, row["levels"].partition("/")) for row in scores.columns().rows())
    entries = [
        Entry(
            player=row["players"],
            hash=_hash_in(hash),
            level=id or None,
            max_score=None,
            accuracy=row["accuracy"],
            simulated=row["simulated"],
        )
        for row, (hash, _, id) in rows
    ]
    return _merge_spellings(entries, "scores")


def _hash_in(text: str) -> str:
    return found[0] if (found := _HASH.search(text.upper())) else text.upper()


def _is_in_percent(rows: Sequence[SheetRow]) -> bool:
    """Numbers with no percent sign are all shares or all percentages, as most of them say."""
    bare = [row.number("accuracy") for row in rows if not row.cells.get("accuracy", "%").endswith("%")]
    return 2 * sum(value > 1 for value in bare) > len(bare)


def _entry(row: SheetRow, in_percent: bool) -> Entry:
    cells = row.cells
    for name in "player", "map_hash":
        if _MANGLED.fullmatch(cells[name]):
            raise row.fault(f"{name} {cells[name]} has lost digits; import that column as text")
    max_score = row.count("max_score") if "max_score" in cells else None
    if "accuracy" in cells:
        accuracy = row.number("accuracy") / (100 if in_percent or cells["accuracy"].endswith("%") else 1)
    elif max_score:
        accuracy = row.count("score") / max_score
    else:
        raise row.fault("the maximum score is 0, as leaderboards give for an unranked level; give the true one")
    if not 0 <= accuracy <= 1:
        raise row.fault(f"the accuracy must be from 0 to {100 if in_percent else 1}, with no modifier's bonus")
    if (simulated := _TRUTHS.get(cells.get("simulated", "no").casefold())) is None:
        raise row.fault(f"simulated must be true or false, not {cells['simulated']!r}")
    if (level := cells.get("level")) and "mode" in cells and "/" not in level:
        level = f"{cells['mode']}/{level}"
    names = {"player": cells["player"], "hash": _hash_in(cells["map_hash"]), "level": level}
    return Entry(**names, max_score=max_score, accuracy=round(accuracy, 12), simulated=simulated)  # type: ignore[arg-type]
