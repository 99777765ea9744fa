"""The stances that anybody could take, and the lasers that leave none.

A laser is taken as seen from the front: nobody slips through one end of it while the other is still to come.
"""

import functools
from collections.abc import Iterator

import numpy as np

from ghostplay import Floats, Part, Player, Severity, Suspect, Table
from ghostplay_beams.body import Capsules, inferred
from ghostplay_beams.contact import gaps_m
from ghostplay_beams.maze import Corridor, Maze

_PLAYER = Player("of usual height")
_GRID_M, _BODY_M = 0.05, 0.25
_TUCKED_M = 0.1, -0.35  # a hand, from the head
_AT_ONCE_S, _BRISK = 0.05, 0.35  # the share of the fastest speed from which a move is worth suspecting


@functools.lru_cache(maxsize=4)
def stances_in(corridor: Corridor) -> tuple[Floats, Capsules]:
    """The head's places, (stances, 2), and the flat bodies under them."""
    steps = int((corridor.half_width_m - _BODY_M) / _GRID_M + 1e-6)
    heights_m = np.arange(_PLAYER.standing().poses[0, Part.HEAD, 1], corridor.lowest_eye_m - 1e-3, -_GRID_M)
    heads = np.array([(step * _GRID_M, y) for step in range(-steps, steps + 1) for y in heights_m])
    poses = np.zeros((len(heads), 3, 7))
    poses[..., :2] = heads[:, None] + np.array([(0, 0), (-_TUCKED_M[0], _TUCKED_M[1]), _TUCKED_M])
    return heads, inferred(poses, _PLAYER.height_m)


def clear_stances(rods: Table, corridor: Corridor, margin_m: float = 0.0) -> Iterator[Table]:
    """For each rod, whether each stance clears it."""
    flat = rods.copy()
    flat["centre"][:, 2] = flat["span_m"][:, 2] = 0
    return (gaps_m(rod, stances_in(corridor)[1]) > corridor.laser_radius_m + margin_m for rod in flat)


def suspects_in(maze: Maze) -> Iterator[Suspect]:
    """Follow every stance that can be reached in time, from laser to laser."""
    corridor, heads = maze.corridor, stances_in(maze.corridor)[0]
    apart_m = np.linalg.norm(heads[:, None] - heads, axis=-1)
    possible, last_s = np.ones(len(heads), bool), -np.inf
    for time_s, clear in zip(maze.rods["time_s"].tolist(), clear_stances(maze.rods, corridor), strict=True):
        ways_m = apart_m[possible].min(axis=0)
        gap_s, way_m = time_s - last_s, float(ways_m[clear].min(initial=np.inf))
        reach_m = corridor.fastest_m_s * gap_s + _GRID_M / 2
        if not clear.any():
            yield _unavoidable(time_s, time_s, "Nobody can avoid this laser: there is no room under it or beside it.")
            continue
        if way_m > reach_m:
            how = (
                "they leave no place to stand"
                if gap_s < _AT_ONCE_S
                else f"the body has {gap_s:.2f} s for {way_m:.1f} m"
            )
            yield _unavoidable(last_s, time_s, f"Nobody can avoid both of these lasers: {how}.")
        elif way_m > _BRISK * reach_m:
            cause = f"A quick move: the body has {gap_s:.2f} s to go {way_m:.1f} m."
            yield Suspect(kind="quick move", start_s=time_s, end_s=time_s, cause=cause, at_most=Severity.WARNING)
        possible, last_s = clear if way_m > reach_m else clear & (ways_m <= reach_m), time_s


def _unavoidable(start_s: float, end_s: float, cause: str) -> Suspect:
    return Suspect(kind="unavoidable", start_s=start_s, end_s=end_s, cause=cause, at_least=Severity.ERROR)
