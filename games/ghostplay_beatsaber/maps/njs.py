"""NJS events as a curve of straight pieces."""

from collections.abc import Callable

import numpy as np

from ghostplay import Floats
from ghostplay.reading import Entry, numbers
from ghostplay_beatsaber.tempo import Tempo

_PROGRESS = np.linspace(0, 1, 17)
_STEP_S = 1e-4


def _ease_in_out(ease_in: Callable[[Floats], Floats]) -> list[Floats]:
    """Sample an easing's three forms: in, out, and in and out."""
    half = ease_in(2 * np.minimum(_PROGRESS, 1 - _PROGRESS)) / 2
    return [ease_in(_PROGRESS), 1 - ease_in(1 - _PROGRESS), np.where(_PROGRESS < 0.5, half, 1 - half)]


# The easings that the game has, by number. Any other is a step at the event.
_EASINGS = {
    0: _PROGRESS,
    **dict(enumerate(_ease_in_out(lambda u: u**2), 1)),
    **dict(enumerate(_ease_in_out(lambda u: 1 - np.sqrt(1 - u**2)), 19)),
    **dict(enumerate(_ease_in_out(lambda u: 2.70158 * u**3 - 1.70158 * u**2), 22)),
    **dict.fromkeys([*range(25, 31), 100, 101, 102], _PROGRESS),  # elastic, bouncing and the game's own: as straight
}


def read_njs_changes(events: list[Entry], tempo: Tempo) -> Floats:
    """Return (points, 2): a time, and what is added to the level's NJS then.

    An event has a beat `b`, a change `d`, the easing `e` that leads up to it, and `p` if it repeats the last change.
    """
    rows = np.column_stack([tempo.seconds_at(numbers(events, "b")), *(numbers(events, key) for key in "dep")])
    points = [np.zeros((0, 2))]
    previous_s = previous = 0.0
    for event_s, stated, easing, repeats in rows[rows[:, 0].argsort(kind="stable")].tolist():
        time_s = max(event_s, previous_s)
        change = previous if repeats else stated
        if easing in _EASINGS:
            times_s = previous_s + _PROGRESS * (time_s - previous_s)
            points.append(np.column_stack([times_s, previous + _EASINGS[easing] * (change - previous)]))
        else:
            held_until_s = max(time_s - _STEP_S, previous_s)
            points.append(np.array([(previous_s, previous), (held_until_s, previous), (time_s, change)]))
        previous_s = time_s
        previous = change
    return np.concatenate(points)
