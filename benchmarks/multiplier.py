"""Beat Saber's score multiplier, implemented independently of Ghostplay's, for baselines and for parts of a play."""

from collections.abc import Iterable

MAX_MULTIPLIER = 8


def total_score(points: Iterable[float], are_good: Iterable[bool]) -> float:
    """Add up a sequence of cuts with the game's multiplier, which a streak doubles and a mistake halves."""
    total = 0
    streak = 0
    multiplier = 1
    for earned, is_good in zip(points, are_good, strict=True):
        streak = streak + 1 if is_good else 0
        if not is_good:
            multiplier = max(multiplier // 2, 1)
        elif multiplier < MAX_MULTIPLIER and streak == 2 * multiplier:
            multiplier *= 2
            streak = 0
        total += earned * multiplier
    return total
