"""The faults that Synth Riders' mapping guide names. Its thresholds are in words, so those here are ours."""

import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import Severity, Suspect, Table
from ghostplay_synthriders.track import CELL_M, Hand, Track
from ghostplay_synthriders.walls import CENTRE, NAMES, gaps_m, rods_of

_HANDS = "right-hand", "left-hand", "one-hand", "two-hand"
_SIDE_M, _BELOW_M, _ABOVE_M, _LEEWAY_M = 0.69, 0.56, 0.69, CELL_M  # where notes may lie
_ACROSS_M = 0.6  # an arm reaches less far to the other side
_FACE_M, _CROSSED_M, _OVERHEAD_M = CELL_M, 0.15, 0.45
_TOGETHER_S, _HIDDEN_S, _LONG_RUN_S, _LONG_CROSSING_S, _GAP_S = 0.02, (0.03, 0.3), 4.0, 0.5, 1.0
_LOW_CROUCH_M, _CROUCH_M, _CROUCHES, _CROUCHES_S, _STANDS_S = 0.45, 0.1, 4, 4.0, 0.6
_SIDESTEP_M = 0.2  # a wall that leaves room within this of the head at rest needs only a lean
_STANCES = 0.05 * (np.arange(-18, 19) - 1j * np.arange(19)[:, None])  # (ducks, sidesteps), from the head


def suspects_in(track: Track) -> Iterator[Suspect]:
    points = np.sort(
        np.concatenate([track.notes, track.rail_points[["time_s", "hand", "place"]].astype(track.notes.dtype)]),
        order="time_s",
    )
    yield from _out_of_reach(points)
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
    return np.split(points, np.flatnonzero(np.diff(points["time_s"]) > gap_s) + 1) if len(points) else []


def _out_of_reach(points: Table) -> Iterator[Suspect]:
    x, y = points["place"].real, points["place"].imag
    beyond_m = np.max([np.abs(x) - _SIDE_M, y - _ABOVE_M, -y - _BELOW_M], axis=0, initial=-1)
    across_m = np.choose(points["hand"], [-x, x, 0 * x, np.abs(x)]) - _ACROSS_M
    for run in _runs(points[np.maximum(beyond_m, across_m) > _LEEWAY_M], _HIDDEN_S[1]):
        far = run[np.abs(run["place"]).argmax()]
        what = f"a {_HANDS[far['hand']]} note or rail is {abs(far['place']):.2f} m from the grid's centre"
        yield _suspect("out of reach", run["time_s"][0], run["time_s"][-1], what, Severity.WARNING)


def _in_the_face(track: Track) -> Iterator[Suspect]:
    """A wall at about that time has moved the head, so the note is not where it looks."""
    notes = track.notes[np.abs(track.notes["place"] - track.stage.head) < _FACE_M]
    before, after = (
        track.walls["time_s"].searchsorted(notes["time_s"] + by_s) for by_s in (-_HIDDEN_S[1], _HIDDEN_S[1])
    )
    for time_s, hand, _ in notes[before == after].tolist():
        yield _suspect("note in the face", time_s, time_s, f"a {_HANDS[hand]} note flies at the eyes", Severity.INFO)


def _crossings(points: Table) -> Iterator[Suspect]:
    """Where the right hand is on the left side while the left is on the right."""
    rights = points[(points["hand"] == Hand.RIGHT) & (points["place"].real < -_CROSSED_M)]
    lefts_s = points["time_s"][(points["hand"] == Hand.LEFT) & (points["place"].real > _CROSSED_M)]
    before, after = (lefts_s.searchsorted(rights["time_s"] + by_s) for by_s in (-_TOGETHER_S, _TOGETHER_S))
    for run in _runs(rights[after > before], 4 * _TOGETHER_S):
        start_s, end_s = run["time_s"][[0, -1]]
        if end_s - start_s >= _LONG_CROSSING_S:
            what = f"the arms stay crossed for {end_s - start_s:.1f} s"
            yield _suspect("crossed rails", start_s, end_s, what, Severity.WARNING)
        else:
            yield _suspect("double crossover", start_s, end_s, "both hands must cross the body at once", Severity.INFO)


def _hidden(notes: Table) -> Iterator[Suspect]:
    """A run of one hand's notes in one place is read as one thing; another hand's note there is not seen."""
    for first, second in itertools.pairwise(notes.tolist()):
        (start_s, hand, place), (end_s, other, behind) = first, second
        if hand != other and abs(behind - place) < CELL_M / 2 and _HIDDEN_S[0] < end_s - start_s < _HIDDEN_S[1]:
            what = f"a {_HANDS[other]} note is {end_s - start_s:.2f} s behind a {_HANDS[hand]} one in the same place"
            yield _suspect("hidden note", start_s, end_s, what, Severity.INFO)


def _overhead(points: Table) -> Iterator[Suspect]:
    for hand in Hand.RIGHT, Hand.LEFT:
        own = points[np.isin(points["hand"], [hand, Hand.BOTH])]
        for stretch in np.split(own, np.flatnonzero(own["place"].imag < _OVERHEAD_M)):
            for run in _runs(stretch[stretch["place"].imag >= _OVERHEAD_M], _GAP_S):
                if (length_s := np.ptp(run["time_s"])) >= _LONG_RUN_S:
                    what = f"the {hand.name.lower()} hand stays above the head for {length_s:.1f} s"
                    yield _suspect("long run overhead", run["time_s"][0], run["time_s"][-1], what, Severity.WARNING)


def _walls(track: Track) -> Iterator[Suspect]:
    """Search the places that a head can be in, for each moment with a wall in its way."""
    rods, head, crouches_s = rods_of(track.walls), track.stage.head, list[float]()
    in_the_way = rods[gaps_m(rods, head) < track.stage.head_m]
    for time_s, first in zip(*np.unique(in_the_way["time_s"], return_index=True), strict=True):
        own = rods[slice(*rods["time_s"].searchsorted([time_s - _TOGETHER_S, time_s + _TOGETHER_S]))]
        is_free = (gaps_m(own[gaps_m(own, head) < 1.3], head + _STANCES[..., None]) > track.stage.head_m).all(axis=-1)
        kind = track.walls["kind"][in_the_way["wall"][first]]
        if not is_free.any():
            yield _suspect(
                "no way past", time_s, time_s, "walls cover every place for the head", Severity.ERROR, "wall"
            )
            continue
        way = _STANCES[is_free][np.abs(_STANCES[is_free]).argmin()]
        if -way.imag >= _LOW_CROUCH_M:
            what = f"the head must go down {-way.imag:.2f} m"
            yield _suspect("low crouch", time_s, time_s, what, Severity.WARNING, "wall")
        elif kind == CENTRE and abs(way.real) > _SIDESTEP_M:
            what = f"it hides what follows, and the head must go {abs(way.real):.2f} m to one side"
            yield _suspect("centre wall", time_s, time_s, what, Severity.INFO, "wall")
        else:
            yield _suspect(
                "dodge", time_s, time_s, f"the head must move {abs(way):.2f} m for a {NAMES[kind]}", None, "wall"
            )
        if -way.imag >= _CROUCH_M and not way.real and (not crouches_s or time_s - crouches_s[-1] > _STANDS_S):
            crouches_s.append(time_s)
    for start_s, end_s in zip(crouches_s, crouches_s[_CROUCHES - 1 :], strict=False):
        if end_s - start_s <= _CROUCHES_S:
            what = f"{_CROUCHES} come in {end_s - start_s:.1f} s"
            yield _suspect("frequent crouches", start_s, end_s, what, Severity.WARNING, "wall")
