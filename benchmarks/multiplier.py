"""Beat Saber's score multiplier, apart from Ghostplay's own, for baselines and for parts of a play."""

from collections.abc import Iterable


def total_score(points: Iterable[float], are_good: Iterable[bool]) -> float:
    """Add up a sequence of cuts with the game's multiplier, which a mistake halves."""
    total = progress = 0
    multiplier = 1
    for earned, is_good in zip(points, are_good, strict=True):
        progress = progress + 1 if is_good else 0
        if not is_good:
            multiplier = max(multiplier // 2, 1)
        elif multiplier < 8 and progress == 2 * multiplier:
            multiplier *= 2
            progress = 0
        total += earned * multiplier
    return total
