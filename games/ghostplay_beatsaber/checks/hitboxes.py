"""A note of the other colour, or a bomb, where a saber must pass."""

from collections.abc import Iterator

from ghostplay import Severity, Suspect
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.checks.grid import AT_ONCE_S, Block, angle_deg, is_note
from ghostplay_beatsaber.checks.reading import Reading, named, suspect
from ghostplay_beatsaber.checks.swings import Swing
from ghostplay_beatsaber.course.tables import Kind

_PATH, _NEXT_CELL, _SAME_CELL = 2.01, 1.5, 0.5  # cells
_IN_LINE_DEG = 20
_STAIR_S = 0.15
_REACH_M = 1.425  # along the track: a blade and both hitboxes
_DEPTH_S = 0.034  # the part of a wind-up in which the blade is still level with the note
_BOMB_BEFORE_S, _BOMB_AFTER_S = 0.125, 0.075
_LEVEL_S = 3 * AT_ONCE_S  # a bomb this near in time is level with the note


def bombs_in_swings(reading: Reading) -> Iterator[Suspect]:
    for swing in reading.swings() if reading.bombs.items else ():
        for bomb in reading.bombs.between(swing.start_s - _BOMB_BEFORE_S, swing.end_s + _BOMB_BEFORE_S):
            if found := _in_path(swing, bomb, _PATH):
                note, half = found
                lag_s = bomb.time_s - note.time_s
                is_near = abs(bomb.cell - note.cell) <= _NEXT_CELL
                # A bomb that has passed is no danger to the follow-through, nor one yet to come to the wind-up.
                is_late = is_over(lag_s, _BOMB_AFTER_S)
                is_harmless = is_over(lag_s, _LEVEL_S) if half == "wind-up" else is_late or is_under(lag_s, -_LEVEL_S)
                is_sure = not is_harmless and not is_over(abs(lag_s), _BOMB_AFTER_S if is_near else _LEVEL_S)
                at_least = Severity.WARNING if is_sure else None if is_late else Severity.INFO
                what = f"{named(bomb)} lies in the {half} of {named(note)}{_lag(reading, note, bomb)}"
                yield suspect("bomb in the swing", (note.time_s, bomb.time_s), what, at_least, Severity.ERROR, "bomb")


def notes_in_swings(reading: Reading) -> Iterator[Suspect]:
    told = set[frozenset[Block]]()  # each of a pair can be in the other's way
    for swing in reading.swings():
        for other in reading.targets.between(swing.start_s - AT_ONCE_S, swing.end_s + _STAIR_S):
            if other.hand != swing.hand and is_note(other) and (found := obstruction(swing, other)):
                kind, note, where, at_least = found
                if (pair := frozenset((note, other))) not in told:
                    told.add(pair)
                    what = f"{named(other)} lies {where} {named(note)}{_lag(reading, note, other)}"
                    yield suspect(kind, (note.time_s, other.time_s), what, at_least)


def obstruction(swing: Swing, other: Block) -> tuple[str, Block, str, Severity | None] | None:
    for note in swing.blocks:
        lag_s = other.time_s - note.time_s
        is_close_behind = is_over(lag_s, AT_ONCE_S) and is_under(lag_s, _REACH_M / note.njs)
        if is_close_behind and abs(other.cell - note.cell) < _SAME_CELL:
            return ("inline", note, "right behind", Severity.WARNING) if note.kind != Kind.LINK else None
    if not (found := _in_path(swing, other, _PATH)):
        return None
    note, half = found
    lag_s, is_near = other.time_s - note.time_s, abs(other.cell - note.cell) <= _NEXT_CELL
    if not is_over(abs(lag_s), AT_ONCE_S):
        is_handclap = other.arrow and angle_deg(note.arrow or swing.exit, -other.arrow) <= _IN_LINE_DEG
        is_handclap = is_handclap and (is_near or half == "follow-through")
        return None if is_handclap else ("hitbox path", note, f"in the {half} of", Severity.WARNING)
    if lag_s < 0 or not is_near:
        return None
    if half == "follow-through":
        is_in_reach = is_under(lag_s, _REACH_M / note.njs)
        return "staircase", note, "in the follow-through of", Severity.WARNING if is_in_reach else Severity.INFO
    if is_under(lag_s + _DEPTH_S, _REACH_M / note.njs):
        return "reverse staircase", note, "in the wind-up of", Severity.WARNING
    return None


def _in_path(swing: Swing, other: Block, reach: float) -> tuple[Block, str] | None:
    """The note before or after which the saber passes through the other's cell, and which half of the swing that is."""
    if swing.is_free and len(swing.blocks) == 1:
        return None
    for note, heading, half in (swing.last, swing.exit, "follow-through"), (swing.first, -swing.entry, "wind-up"):
        offset = other.cell - note.cell
        if _SAME_CELL < abs(offset) <= reach and angle_deg(offset, heading) <= _IN_LINE_DEG:
            return note, half
    start, path = swing.first.cell, swing.last.cell - swing.first.cell
    away_s = max(swing.start_s - other.time_s, other.time_s - swing.end_s)
    if abs(path) > _NEXT_CELL and not is_over(away_s, AT_ONCE_S):
        along = (other.cell - start) / path
        if 0.2 < along.real < 0.8 and abs(along.imag * path) < _SAME_CELL - 0.1:  # inside a window
            return swing.first, "follow-through"
    return None


def _lag(reading: Reading, note: Block, other: Block) -> str:
    if not is_over(abs(other.time_s - note.time_s), AT_ONCE_S):
        return ""
    return f", {reading.gap(note.time_s, other.time_s)} {'later' if other.time_s > note.time_s else 'earlier'}"
