"""Converting NJS events, which change the note jump speed during a level, to a piecewise linear curve."""

from collections.abc import Callable

import numpy as np

from ghostplay import Floats
from ghostplay.reading import Entry, numbers
from ghostplay_beatsaber.tempo import Tempo

_PROGRESS = np.linspace(0, 1, 17)  # where each easing is sampled
_STEP_DURATION_S = 1e-4


def _sample_easing(ease_in: Callable[[Floats], Floats]) -> list[Floats]:
    """Sample an easing's three forms: in, out, and in-out."""
    half = ease_in(2 * np.minimum(_PROGRESS, 1 - _PROGRESS)) / 2
    return [ease_in(_PROGRESS), 1 - ease_in(1 - _PROGRESS), np.where(_PROGRESS < 0.5, half, 1 - half)]


# The easings that the game has, by number. Any other is a step at the event.
_EASINGS = {
    0: _PROGRESS,  # linear
    **dict(enumerate(_sample_easing(lambda u: u**2), 1)),  # quadratic
    **dict(enumerate(_sample_easing(lambda u: 1 - np.sqrt(1 - u**2)), 19)),  # circular
    **dict(enumerate(_sample_easing(lambda u: 2.70158 * u**3 - 1.70158 * u**2), 22)),  # back
    **dict.fromkeys([*range(25, 31), 100, 101, 102], _PROGRESS),  # elastic, bounce and the game's own, taken as linear
}


def read_njs_changes(events: list[Entry], tempo: Tempo) -> Floats:
    """Return an (n, 2) array of (time in seconds, amount added to the level's NJS), to be interpolated linearly.

    An event has a beat `b`, a change `d`, the easing `e` that leads up to it, and `p` if it repeats the last change.
    """
    rows = np.column_stack([tempo.seconds_at(numbers(events, "b")), *(numbers(events, key) for key in ("d", "e", "p"))])
    points = [np.zeros((0, 2))]
    previous_s = 0.0
    previous_change = 0.0
    for event_s, stated_change, easing, repeats in rows[rows[:, 0].argsort(kind="stable")].tolist():
        time_s = max(event_s, previous_s)
        change = previous_change if repeats else stated_change
        if easing in _EASINGS:
            times_s = previous_s + _PROGRESS * (time_s - previous_s)
            points.append(np.column_stack([times_s, previous_change + _EASINGS[easing] * (change - previous_change)]))
        else:
            held_until_s = max(time_s - _STEP_DURATION_S, previous_s)
            points.append(np.array([(previous_s, previous_change), (held_until_s, previous_change), (time_s, change)]))
        previous_s = time_s
        previous_change = change
    return np.concatenate(points)
