"""Bombs and walls."""

import heapq
from collections.abc import Iterator, Sequence

import numpy as np

from ghostplay import Severity, Suspect, Table
from ghostplay_beatsaber.suspects.swings import Swing

_AT_ONCE_S, _SWING_S = 0.03, 0.12
_NEXT_CELL_M, _SWING_M, _ASIDE_M = 0.9, 1.3, 0.28
_STANCES_X_M = np.linspace(-0.85, 0.85, 18)  # where a head can go with the notes still in reach
_STANCES_Y = np.linspace(0.55, 1, 8)  # as shares of the eyes' height
_MIDDLE_M = 0.15  # how far a head sways
_BLINK_S = 0.02  # a wall this short can pass between two frames


def bombs_in_swings(bombs: Table, swings: Sequence[Swing]) -> Iterator[Suspect]:
    times_s, places = bombs["time_s"].tolist(), (bombs["x_m"] + 1j * bombs["y_m"]).tolist()
    spans = np.searchsorted(times_s, [(swing.start_s - _SWING_S, swing.end_s + _SWING_S) for swing in swings]).tolist()
    for swing, (start, end) in zip(swings, spans, strict=True):
        for index in range(start, end if swing.heading else start):
            for half, offset, lag_s in (
                ("follow-through", (places[index] - swing.last) / swing.heading, times_s[index] - swing.end_s),
                ("wind-up", (swing.first - places[index]) / swing.heading, swing.start_s - times_s[index]),
            ):
                if lag_s >= -_AT_ONCE_S and -0.1 < offset.real < _SWING_M and abs(offset.imag) < _ASIDE_M:
                    yield Suspect(
                        kind="bomb in the swing",
                        start_s=min(swing.start_s, times_s[index]),
                        end_s=max(swing.end_s, times_s[index]),
                        cause=f"Bomb in the swing: it lies in the {half} of a {swing.colour} note.",
                        incident="bomb",
                        at_least=Severity.WARNING if lag_s <= _AT_ONCE_S and offset.real < _NEXT_CELL_M else None,
                    )


def bombs_to_avoid(bombs: Table) -> Iterator[Suspect]:
    cause = "Bombs are hard to keep clear of here: there is little room to hold or move the sabers."
    for time_s in np.unique(bombs["time_s"]).tolist():
        yield Suspect(
            kind="tight bombs", start_s=time_s, end_s=time_s, cause=cause, incident="bomb", at_most=Severity.WARNING
        )


def walls_to_dodge(slabs: Table, eye_m: float) -> Iterator[Suspect]:
    cause = "A wall is hard to get past: the head has too far to go in the time."
    for start_s, end_s in in_the_way(slabs, eye_m)[["start_s", "end_s"]].tolist():
        yield Suspect(
            kind="tight wall", start_s=start_s, end_s=end_s, cause=cause, incident="wall", at_most=Severity.WARNING
        )


def in_the_way(slabs: Table, eye_m: float) -> Table:
    """The walls that a player who stands upright in the middle must mind."""
    is_central = (slabs["left_m"] < _MIDDLE_M) & (slabs["right_m"] > -_MIDDLE_M)
    return slabs.compress(is_central & (slabs["bottom_m"] < eye_m + _MIDDLE_M) & (slabs["top_m"] > eye_m - _MIDDLE_M))


def dead_ends(slabs: Table, eye_m: float) -> Iterator[Suspect]:
    """Moments at which the walls together leave no stance free."""
    blocked = _stances_blocked(slabs, eye_m)
    cover, present = np.zeros(blocked.shape[1], int), list[tuple[float, int]]()
    for index in np.flatnonzero(blocked.any(axis=1)).tolist():
        start_s = float(slabs["start_s"][index])
        while present and present[0][0] <= start_s + 1e-4:
            cover -= blocked[heapq.heappop(present)[1]]
        heapq.heappush(present, (float(slabs["end_s"][index]), index))
        cover += blocked[index]
        if cover.all():
            end_s = min(end_s for end_s, other in present if (cover[blocked[other]] == 1).any() or other == index)
            yield Suspect(
                kind="wall with no way past",
                start_s=start_s,
                end_s=end_s,
                cause="Wall with no way past: neither leaning nor ducking clears it.",
                incident="wall",
                at_least=Severity.ERROR if end_s - start_s > _BLINK_S else Severity.WARNING,
            )


def _stances_blocked(slabs: Table, eye_m: float) -> Table:
    """(slabs, stances)"""
    x_m, y_m = (grid.ravel() for grid in np.meshgrid(_STANCES_X_M, eye_m * _STANCES_Y))
    left, right, bottom, top = (slabs[side][:, None] for side in ("left_m", "right_m", "bottom_m", "top_m"))
    return np.asarray((left < x_m) & (x_m < right) & (bottom < y_m) & (y_m < top))
