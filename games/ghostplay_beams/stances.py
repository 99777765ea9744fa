"""The stances that anybody could take, and the lasers that leave none.

A laser is taken as seen from the front: nobody slips through one end of it while the other is still to come.
"""

import functools
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from ghostplay import Floats, Part, Player, Severity, Suspect, Table
from ghostplay.thresholds import is_over, is_under
from ghostplay_beams.body import Capsules, inferred
from ghostplay_beams.contact import gaps_m
from ghostplay_beams.maze import Corridor, Maze

_PLAYER = Player("of usual height")
_GRID_M, _BODY_M = 0.05, 0.25
_TUCKED_M = 0.1, -0.35  # a hand, from the head
_AT_ONCE_S, _NEARLY_AS_EASY_M = 0.05, 0.1
_LOST_S, _SPARE_M = 0.25, 0.05  # a real body waits for a laser to pass it, must gather speed, and misjudges
_ANYWHERE_M = 100.0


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
    """Search for what nobody gets through, what a nimble body does not, and what catches one that does not plan."""
    corridor, named = maze.corridor, set[int]()
    for move in _moves(maze, corridor.fastest_m_s, lost_s=0.0, spare_m=0.0):
        if is_over(move.way_m, move.reach_m):
            named.add(move.laser)
            yield move.suspect("unavoidable", "Nobody can avoid", Severity.ERROR, Severity.ERROR)
    for move in _moves(maze, corridor.nimble_m_s):
        if is_over(move.way_m, move.reach_m) and move.laser not in named:
            named.add(move.laser)
            yield move.suspect("too tight", "Even a nimble player can hardly avoid", Severity.WARNING, Severity.WARNING)
    for move in _moves(maze, corridor.nimble_m_s, is_lazy=True):
        if is_over(move.way_m, move.reach_m) and move.laser not in named:
            cause = f"A quick move: the body has {move.end_s - move.start_s:.2f} s to go {move.way_m:.1f} m."
            yield Suspect(
                kind="quick move", start_s=move.end_s, end_s=move.end_s, cause=cause, at_most=Severity.WARNING
            )


@frozen
class _Move:
    """From the stances that can be reached at one laser to the nearest that clears the next."""

    laser: int
    start_s: float
    end_s: float
    way_m: float  # infinite if none clears it
    reach_m: float

    def suspect(self, kind: str, who: str, at_least: Severity, at_most: Severity) -> Suspect:
        start_s, gap_s = self.start_s, self.end_s - self.start_s
        if self.way_m == np.inf:
            start_s, what = self.end_s, "this laser: there is no room under it or beside it"
        elif is_under(gap_s, _AT_ONCE_S):
            what = "both of these lasers: they leave no place to stand"
        else:
            what = f"both of these lasers: the body has {gap_s:.2f} s for {self.way_m:.1f} m"
        cause = f"{who} {what}."
        return Suspect(kind=kind, start_s=start_s, end_s=self.end_s, cause=cause, at_least=at_least, at_most=at_most)


def _moves(
    maze: Maze, speed_m_s: float, *, lost_s: float = _LOST_S, spare_m: float = _SPARE_M, is_lazy: bool = False
) -> Iterator[_Move]:
    """Follow every stance that can be reached in time, from laser to laser. A lazy body takes only the easiest."""
    heads, apart_m = stances_in(maze.corridor)[0], _apart_m(maze.corridor)
    from_upright_m = np.linalg.norm(heads - (0, heads[:, 1].max()), axis=1)
    possible, last_s = np.ones(len(heads), bool), -np.inf
    lasers = zip(maze.rods["time_s"].tolist(), clear_stances(maze.rods, maze.corridor, spare_m), strict=True)
    for laser, (time_s, clear) in enumerate(lasers):
        ways_m = apart_m[possible].min(axis=0)
        if is_lazy:
            efforts = np.hypot(ways_m, from_upright_m)
            clear &= efforts <= efforts[clear].min(initial=np.inf) + _NEARLY_AS_EASY_M
        way_m = float(ways_m[clear].min(initial=np.inf))
        reach_m = min(speed_m_s * max(time_s - last_s - lost_s, 0), _ANYWHERE_M) + _GRID_M / 2
        yield _Move(laser, last_s, time_s, way_m, reach_m)
        if clear.any():
            possible, last_s = clear if is_over(way_m, reach_m) else clear & ~is_over(ways_m, reach_m), time_s


@functools.lru_cache(maxsize=4)
def _apart_m(corridor: Corridor) -> Floats:
    heads = stances_in(corridor)[0]
    return np.asarray(np.linalg.norm(heads[:, None] - heads, axis=-1), np.float32)
