"""The faults that Synth Riders' mapping guide names. Its thresholds are in words, so those here are ours."""

import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import Floats, Level, Severity, Suspect, Table
from ghostplay.thresholds import TOLERANCE, is_over, is_under, window
from ghostplay_synthriders.track import CELL_M, Hand, Track
from ghostplay_synthriders.walls import CENTRE, NAMES, gaps_m, rods_of

_HANDS = "right-hand", "left-hand", "one-hand", "two-hand"
_SIDE_M, _BELOW_M, _ABOVE_M, _LEEWAY_M = 0.69, 0.56, 0.69, CELL_M  # where notes may lie
_ACROSS_M = 0.6  # an arm reaches less far to the other side
_FACE_M, _CROSSED_M, _OVERHEAD_M = CELL_M, 0.15, 0.45
_TOGETHER_S, _HIDDEN_S, _LONG_RUN_S, _LONG_CROSSING_S, _GAP_S = 0.02, (0.03, 0.3), 4.0, 0.5, 1.0
_LOW_CROUCH_M, _CROUCH_M, _CROUCHES, _CROUCHES_S, _STANDS_S = 0.45, 0.1, 4, 4.0, 0.6
_LARGEST_CHORD = 8  # a pile of notes must not cost its square
_SIDESTEP_M = 0.2  # a wall that leaves room within this of the head at rest needs only a lean
_STANCES = 0.05 * (np.arange(-18, 19) - 1j * np.arange(19)[:, None])  # (ducks, sidesteps), from the head


def suspects_in(level: Level) -> Iterator[Suspect]:
    track = Track.expect(level)
    points = np.sort(
        np.concatenate([track.notes, track.rail_points[["time_s", "hand", "place"]].astype(track.notes.dtype)]),
        order="time_s",
    )
    yield from _out_of_reach(points)
    yield from _too_many_notes(track)
    yield from _in_the_face(track)
    yield from _crossings(points)
    yield from _hidden(track.notes)
    yield from _overhead(points)
    yield from _walls(track)


def _suspect(
    kind: str, start_s: float, end_s: float, what: str, at_least: Severity | None, incident: str | None = None
) -> Suspect:
    """All but a fault, which is a warning whoever plays, can be a level's style."""
    return Suspect(
        kind=kind,
        start_s=float(start_s),
        end_s=float(end_s),
        cause=f"{kind.capitalize()}: {what}.",
        incident=incident,
        at_least=at_least,
        at_most=max(at_least or Severity.WARNING, Severity.WARNING),
        situational=at_least in (None, Severity.INFO),
    )


def _runs(points: Table, gap_s: float) -> list[Table]:
    """The points, split wherever they are farther apart in time."""
    return np.split(points, np.flatnonzero(is_over(np.diff(points["time_s"]), gap_s)) + 1) if len(points) else []


def _has_near(times_s: Floats, others_s: Floats, within_s: float) -> Table:
    """Tell for each time whether any of the others, which are sorted, is this near."""
    reach_s = within_s + TOLERANCE
    return np.asarray(others_s.searchsorted(times_s + reach_s) > others_s.searchsorted(times_s - reach_s))


def _out_of_reach(points: Table) -> Iterator[Suspect]:
    x, y = points["place"].real, points["place"].imag
    beyond_m = np.max([np.abs(x) - _SIDE_M, y - _ABOVE_M, -y - _BELOW_M], axis=0, initial=-1)
    across_m = np.choose(points["hand"], [-x, x, 0 * x, np.abs(x)]) - _ACROSS_M
    for run in _runs(points[is_over(np.maximum(beyond_m, across_m), _LEEWAY_M)], _HIDDEN_S[1]):
        far = run[np.abs(run["place"]).argmax()]
        what = f"a {_HANDS[far['hand']]} note or rail is {abs(far['place']):.2f} m from the grid's centre"
        yield _suspect("out of reach", run["time_s"][0], run["time_s"][-1], what, Severity.WARNING)


def _too_many_notes(track: Track) -> Iterator[Suspect]:
    """Find moments at which a hand is needed in two places, by two notes or by a note and a rail."""
    notes, pieces = track.notes, track.pieces
    for index, (time_s, hand, place) in enumerate(notes.tolist()):
        later = notes[
            index + 1 : min(window(notes["time_s"], time_s, time_s + _TOGETHER_S).stop, index + _LARGEST_CHORD)
        ]
        # A note that closely follows another in one place is part of a stream, which the hand just holds still for.
        is_stream = is_over(later["time_s"], time_s) & ~is_over(np.abs(later["place"] - place), track.stage.touch_m)
        hands = [hand, *later["hand"][~is_stream].tolist()]
        if needed := _overbooked(hands):
            what = f"{needed} must take {'two notes' if len(hands) == 2 else 'too many notes'} at once"
            yield _suspect("too many notes", time_s, later["time_s"][-1], what, Severity.WARNING)
            continue
        rails = pieces[~is_over(pieces["time_s"], time_s) & is_over(pieces["until_s"], time_s + _TOGETHER_S)]
        rails = rails[is_under(notes["time_s"][rails["note"]], time_s - _TOGETHER_S)]
        progress = (time_s - rails["time_s"]) / (rails["until_s"] - rails["time_s"])
        apart_m = np.abs(rails["place"] + progress * (rails["end"] - rails["place"]) - place)
        for rail_hand in rails["hand"][is_over(apart_m, 2 * track.stage.touch_m)].tolist():
            if needed := _overbooked([hand, rail_hand]):
                what = f"{needed} must take a note while it rides a rail elsewhere"
                yield _suspect("too many notes", time_s, time_s, what, Severity.WARNING)
                break


def _overbooked(hands: list[int]) -> str | None:
    """Name the hand that notes of these types need twice, if any."""
    both = hands.count(Hand.BOTH)
    for hand in Hand.RIGHT, Hand.LEFT:
        if hands.count(hand) + both > 1:
            return f"the {hand.name.lower()} hand"
    return "one hand" if len(hands) + both > 2 else None


def _in_the_face(track: Track) -> Iterator[Suspect]:
    """A wall at about that time has moved the head, so the note is not where it looks."""
    notes = track.notes[is_under(np.abs(track.notes["place"] - track.stage.head), _FACE_M)]
    for time_s, hand, _ in notes[~_has_near(notes["time_s"], track.walls["time_s"], _HIDDEN_S[1])].tolist():
        yield _suspect("note in the face", time_s, time_s, f"a {_HANDS[hand]} note flies at the eyes", Severity.INFO)


def _crossings(points: Table) -> Iterator[Suspect]:
    """Where the right hand is on the left side while the left is on the right."""
    rights = points[(points["hand"] == Hand.RIGHT) & is_under(points["place"].real, -_CROSSED_M)]
    lefts_s = points["time_s"][(points["hand"] == Hand.LEFT) & is_over(points["place"].real, _CROSSED_M)]
    for run in _runs(rights[_has_near(rights["time_s"], lefts_s, _TOGETHER_S)], 4 * _TOGETHER_S):
        start_s, end_s = run["time_s"][[0, -1]]
        if not is_under(end_s - start_s, _LONG_CROSSING_S):
            what = f"the arms stay crossed for {end_s - start_s:.1f} s"
            yield _suspect("crossed rails", start_s, end_s, what, Severity.WARNING)
        else:
            yield _suspect("double crossover", start_s, end_s, "both hands must cross the body at once", Severity.INFO)


def _hidden(notes: Table) -> Iterator[Suspect]:
    """A run of one hand's notes in one place is read as one thing; another hand's note there is not seen."""
    for first, second in itertools.pairwise(notes.tolist()):
        (start_s, hand, place), (end_s, other, behind) = first, second
        is_soon = is_over(end_s - start_s, _HIDDEN_S[0]) and is_under(end_s - start_s, _HIDDEN_S[1])
        if hand != other and is_soon and is_under(abs(behind - place), CELL_M / 2):
            what = f"a {_HANDS[other]} note is {end_s - start_s:.2f} s behind a {_HANDS[hand]} one in the same place"
            yield _suspect("hidden note", start_s, end_s, what, Severity.INFO)


def _overhead(points: Table) -> Iterator[Suspect]:
    for hand in Hand.RIGHT, Hand.LEFT:
        own = points[np.isin(points["hand"], [hand, Hand.BOTH])]
        for stretch in np.split(own, np.flatnonzero(is_under(own["place"].imag, _OVERHEAD_M))):
            for run in _runs(stretch[~is_under(stretch["place"].imag, _OVERHEAD_M)], _GAP_S):
                if not is_under(length_s := np.ptp(run["time_s"]), _LONG_RUN_S):
                    what = f"the {hand.name.lower()} hand stays above the head for {length_s:.1f} s"
                    yield _suspect("long run overhead", run["time_s"][0], run["time_s"][-1], what, Severity.WARNING)


def _walls(track: Track) -> Iterator[Suspect]:
    """Search the places that a head can be in, for each moment with a wall in its way."""
    rods, head, crouches_s = rods_of(track.walls), track.stage.head, list[float]()
    in_the_way = rods[gaps_m(rods, head) < track.stage.head_m]
    for time_s, first in zip(*np.unique(in_the_way["time_s"], return_index=True), strict=True):
        own = rods[window(rods["time_s"], time_s - _TOGETHER_S, time_s + _TOGETHER_S)]
        is_free = (gaps_m(own[gaps_m(own, head) < 1.3], head + _STANCES[..., None]) > track.stage.head_m).all(axis=-1)
        kind = track.walls["kind"][in_the_way["wall"][first]]
        if not is_free.any():
            yield _suspect(
                "no way past", time_s, time_s, "walls cover every place for the head", Severity.ERROR, "wall"
            )
            continue
        way = _STANCES[is_free][np.abs(_STANCES[is_free]).argmin()]
        if not is_under(-way.imag, _LOW_CROUCH_M):
            what = f"the head must go down {-way.imag:.2f} m"
            yield _suspect("low crouch", time_s, time_s, what, Severity.WARNING, "wall")
        elif kind == CENTRE and is_over(abs(way.real), _SIDESTEP_M):
            what = f"it hides what follows, and the head must go {abs(way.real):.2f} m to one side"
            yield _suspect("centre wall", time_s, time_s, what, Severity.INFO, "wall")
        else:
            yield _suspect(
                "dodge", time_s, time_s, f"the head must move {abs(way):.2f} m for a {NAMES[kind]}", None, "wall"
            )
        is_crouch = not is_under(-way.imag, _CROUCH_M) and not way.real
        if is_crouch and (not crouches_s or is_over(time_s - crouches_s[-1], _STANDS_S)):
            crouches_s.append(time_s)
    for start_s, end_s in zip(crouches_s, crouches_s[_CROUCHES - 1 :], strict=False):
        if not is_over(end_s - start_s, _CROUCHES_S):
            what = f"{_CROUCHES} come in {end_s - start_s:.1f} s"
            yield _suspect("frequent crouches", start_s, end_s, what, Severity.WARNING, "wall")
