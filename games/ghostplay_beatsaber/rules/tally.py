"""The multiplier and the energy bar."""

import numpy as np

from ghostplay import Floats, Judgement, Table, compiled

_TOP_MULTIPLIER = 8
_START_ENERGY = 0.5
WALL_DRAIN_PER_S = 1.3
# By Judgement: good, bad, miss.
NOTE_ENERGY, LINK_ENERGY = np.array([0.01, -0.1, -0.15]), np.array([0.002, -0.025, -0.03])
BOMB_ENERGY = -0.15


def judging_order(judged_s: Floats, due_s: Floats, is_good: Table, max_points: Table) -> Table:
    """Return the indices that put events in the order in which the game gives them the multiplier.

    The order is by the time of judging. Within one frame it is by the time that the note was due. Then good cuts come
    before mistakes, and those that can earn less come first.
    """
    return np.lexsort((max_points, ~is_good, due_s, judged_s))


def total_score(targets: Table, bombs_due_s: Floats, bombs_hit_s: Floats, walls_hit_s: Floats) -> int:
    """Add up a play's points, each with the multiplier of the moment when it was judged.

    Args:
        targets: Rows of TARGET.
        bombs_due_s: The time in the level of each bomb that was hit.
        bombs_hit_s: When each of those bombs was hit.
        walls_hit_s: Each time that the head entered a wall.
    """
    hits = len(bombs_hit_s) + len(walls_hit_s)
    judged_s = np.concatenate([targets["judged_s"], bombs_hit_s, walls_hit_s])
    due_s = np.concatenate([targets["time_s"], bombs_due_s, walls_hit_s])
    is_good = np.concatenate([targets["judgement"] == Judgement.GOOD, np.zeros(hits, bool)])
    points = np.concatenate([targets["points"], np.zeros(hits)]).astype(np.int64)
    max_points = np.concatenate([targets["max_points"], np.zeros(hits)])
    order = judging_order(judged_s, due_s, is_good, max_points)
    return _multiplied(points[order], is_good[order])


def max_score(targets: Table, score: int) -> int:
    """Return the score of a perfect play that cuts every note at its time, or `score` if that is higher.

    A play can beat that while the multiplier is still rising, by cutting a chain's links before a note
    that was due earlier.
    """
    is_good = np.ones(len(targets), bool)
    order = judging_order(targets["time_s"], targets["time_s"], is_good, targets["max_points"])
    return max(_multiplied(targets["max_points"][order].astype(np.int64), is_good), score)


@compiled
def _multiplied(points: Table, is_good: Table) -> int:
    """Add up a sequence of events, each either a good cut or a mistake."""
    score, multiplier, progress = 0, 1, 0
    for index in range(len(points)):
        if not is_good[index]:
            multiplier, progress = max(multiplier // 2, 1), 0
        elif multiplier < _TOP_MULTIPLIER:
            progress += 1
            if progress == 2 * multiplier:
                multiplier, progress = 2 * multiplier, 0
        score += multiplier * points[index]
    return score


def energy_after(changes: Floats) -> Floats:
    """The energy at the start and after each change. It goes on after a fail, to show where a player recovers."""
    _add_up(changes, energy := np.full(len(changes) + 1, _START_ENERGY))
    return energy


@compiled
def _add_up(changes: Floats, energy: Floats) -> None:
    for index in range(len(changes)):
        level = min(energy[index] + changes[index], 1.0)
        energy[index + 1] = level if level > 1e-5 else 0.0
