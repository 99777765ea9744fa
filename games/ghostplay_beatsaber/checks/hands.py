"""Patterns that bring a controller against the other, or against the headset."""

from collections.abc import Iterator

from ghostplay import Severity, Suspect
from ghostplay.thresholds import is_over
from ghostplay_beatsaber.checks.grid import AT_ONCE_S, MIDDLE_LANE, TOP_ROW, angle_deg, side_of
from ghostplay_beatsaber.checks.reading import Reading, named, suspect
from ghostplay_beatsaber.checks.swings import Swing

_NEARLY_AT_ONCE_S = 0.06
_CLOSE, _LEVEL = 0.4, 1.5  # cells
_AT_DEG = 46  # within this, a note points at the other
_FOLLOW, _WIND_UP = 1.1, 0.75  # how many cells beyond a note the hand's own path counts
_WIDE_FOLLOW = 1.6
_HEAD_ON = "swing into each other"


def doubles(reading: Reading) -> Iterator[Suspect]:
    reds, blues = reading.hands
    for red in reds.items:
        for blue in blues.between(red.start_s - _NEARLY_AT_ONCE_S, red.start_s + _NEARLY_AT_ONCE_S):
            if not (red.is_free or blue.is_free) and (found := _clash(red, blue)):
                kind, what, at_least = found
                span_s = min(red.start_s, blue.start_s), max(red.end_s, blue.end_s)
                if is_over(abs(red.start_s - blue.start_s), 3 * AT_ONCE_S):
                    at_least = None
                incident = "handclap" if kind == "handclap" else None
                notes = (red.last, blue.last) if what == _HEAD_ON else (red.first, blue.first)
                what = f"{named(notes[0])} and {named(notes[1])} {what}"
                yield suspect(kind, span_s, what, at_least, incident=incident)


def _clash(red: Swing, blue: Swing) -> tuple[str, str, Severity | None] | None:
    ends, starts = blue.last.cell - red.last.cell, blue.first.cell - red.first.cell
    if _meet(ends, _FOLLOW * (red.exit - blue.exit)):
        off_deg = max(angle_deg(red.exit, ends), angle_deg(blue.exit, -ends))
        return "handclap", _HEAD_ON, _grade(off_deg, _AT_DEG if abs(ends) <= 1 else _AT_DEG / 2)
    if _meet(starts, _WIND_UP * (blue.entry - red.entry)):
        off_deg = max(angle_deg(red.entry, -starts), angle_deg(blue.entry, starts))
        return "handclap", "must wind up in the same place", _grade(off_deg, _AT_DEG / 2)
    if _meet(ends, _WIDE_FOLLOW * (red.exit - blue.exit)) and ends.real > 2:
        return "wide inward double", "swing in from the edges", Severity.INFO
    is_crossed = starts.real < -_CLOSE
    if is_crossed and red.entry.imag * blue.entry.imag < -0.4:
        is_upright = red.entry.imag * blue.entry.imag < -0.9
        at_least = None if abs(starts.imag) > _LEVEL else Severity.WARNING if is_upright else Severity.INFO
        return "arm tangle", "cross the arms, and swing them past each other", at_least
    if is_crossed and ends.real > _CLOSE and _meet(starts, starts - ends):
        return "arm tangle", "start a cross, whose two swings pass through one place at once", Severity.WARNING
    if is_crossed and _meet(starts, 2 * (blue.entry - red.entry)):
        return "arm tangle", "make a cross, which the arms must swing through", Severity.INFO
    return None


def _grade(off_deg: float, sure_deg: float) -> Severity | None:
    """One hand that goes straight passes the other easily; the danger is in two that point at each other."""
    return Severity.WARNING if off_deg <= sure_deg else Severity.INFO if off_deg <= _AT_DEG else None


def _meet(apart: complex, closing: complex) -> bool:
    """Whether two hands that start this far apart, and close in by so much, come together."""
    if abs(closing) < _CLOSE or abs(apart) < _CLOSE:
        return False
    share = min((apart / closing).real, 1.0)
    return share > 0 and abs(apart - share * closing) < _CLOSE


def face_punchers(reading: Reading) -> Iterator[Suspect]:
    for swing in reading.swings():
        side = side_of(swing.hand)
        corner = complex(MIDDLE_LANE - side * MIDDLE_LANE, TOP_ROW)
        for note in swing.blocks:
            if note.cell == corner and note.arrow and angle_deg(note.arrow, complex(-side, 0.4)) <= 30:
                what = f"{named(note)} is cut outwards on the other hand's side, so the controller passes the face"
                yield suspect("face puncher", note, what, Severity.WARNING)
