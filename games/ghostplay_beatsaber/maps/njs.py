"""NJS events as a curve of straight pieces."""

import numpy as np

from ghostplay import Floats

_STEP = -1
_PIECES = np.linspace(0, 1, 9)
_INSTANT_S = 1e-4
# Easings 1 to 24 come in threes (in, out, in and out) of these shapes.
_EASE_IN = (
    lambda u: u**2,
    lambda u: 1 - np.cos(u * np.pi / 2),
    lambda u: u**3,
    lambda u: u**4,
    lambda u: u**5,
    lambda u: np.where(u > 0, 2 ** (10 * u - 10), 0),
    lambda u: 1 - np.sqrt(1 - u**2),
    lambda u: 2.70158 * u**3 - 1.70158 * u**2,
)


def eased_curve(events: Floats) -> Floats:
    """From rows of time, change, easing and whether it repeats the last change, to rows of time and change."""
    points, was_s, was = [np.zeros((0, 2))], 0.0, 0.0
    for time_s, change, easing, repeats in events.tolist():
        time_s, change = max(time_s, was_s), was if repeats else change
        if easing == _STEP:
            points.append(np.array([(was_s, was), (max(time_s - _INSTANT_S, was_s), was), (time_s, change)]))
        else:
            points.append(
                np.column_stack([was_s + _PIECES * (time_s - was_s), was + _eased(int(easing)) * (change - was)])
            )
        was_s, was = time_s, change
    return np.concatenate(points)


def _eased(easing: int) -> Floats:
    """The elastic and bouncing easings are taken as straight."""
    shape, side = divmod(easing - 1, 3)
    if not 0 <= shape < len(_EASE_IN):
        return _PIECES
    ease, from_end = _EASE_IN[shape], 2 * np.minimum(_PIECES, 1 - _PIECES)
    both = np.where(_PIECES < 0.5, ease(from_end) / 2, 1 - ease(from_end) / 2)
    return np.asarray((ease(_PIECES), 1 - ease(1 - _PIECES), both)[side])
