"""Finding the density at which a level gets a wanted rating, or gives a player a wanted accuracy."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from ghostplay._config.schema import Difficulty
from ghostplay._generation.drafting import LevelBuilder
from ghostplay._types.level import Chord

_TRIES = 10
_WIDEST = 3.5, 2.5  # the densities run from the easiest difficulty's over the first, to the hardest's times the second
_FINEST = 0.005  # densities nearer than this share make the same level
_DAMPING = 0.7  # of a step beyond all that were tried
_STARS_FOR_E, _ACCURACY_FOR_E = 3.5, -0.12  # a first guess at what e times the density does


@frozen
class _Try:
    log_density: float
    builder: LevelBuilder
    chords: Mapping[float, Chord]
    excess: float  # how much too hard it is, as a guess at the log density


def aimed(
    builder: LevelBuilder,
    ladder: Mapping[str, Difficulty],
    names: Sequence[str],
    rng: np.random.Generator,
    on_round: Callable[[], object],
) -> tuple[LevelBuilder, Mapping[float, Chord]]:
    """The builder at the best density, under the one of `names` that is nearest to it; and its draft."""
    rungs = np.log([one.moments_per_s for one in ladder.values()])
    low, high = rungs.min() - math.log(_WIDEST[0]), rungs.max() + math.log(_WIDEST[1])
    slope = _ACCURACY_FOR_E if builder.stars is None else _STARS_FOR_E
    luck = int(rng.integers(2**32))  # the same for each draft, so that they differ in little but their density

    def search(at: float, gap_s: float | None) -> list[_Try]:
        tries = list[_Try]()
        for _ in range(_TRIES):
            own = _at(builder, ladder, names, math.exp(at), gap_s)
            off = own.off_aim(chords := own.draft(np.random.default_rng(luck)), rng)
            tries.append(_Try(at, own, chords, off / slope))
            on_round()
            at = float(np.clip(_next(tries), low, high))
            if abs(off) <= own.tolerance / 2 or any(abs(one.log_density - at) < _FINEST for one in tries):
                break
        return tries

    tries = search(float(rungs.mean()), None)
    hard = [one for one in tries if one.excess > 0]
    if hard and all(abs(one.excess * slope) > builder.tolerance for one in tries):
        # A level leaps when the shortest gap lets in a finer part of the beat. Hold the gap, and only thin the level.
        nearest = min(hard, key=lambda one: one.excess)
        tries += search(max(low, nearest.log_density - nearest.excess), nearest.builder.wanted.shortest_gap_s)
    best = min(tries, key=lambda one: abs(one.excess))
    return best.builder, best.chords


def _next(tries: Sequence[_Try]) -> float:
    """Between the nearest that was too easy and the nearest that was too hard, once there are both."""
    easy, hard = ([one for one in tries if side * one.excess > 0] for side in (-1, 1))
    if not (easy and hard):
        return tries[-1].log_density - _DAMPING * tries[-1].excess * math.sqrt(len(tries))
    # Ratings are flat at their ends, so of those that tie, take the one nearest to the other side.
    below = max(easy, key=lambda one: (round(one.excess, 2), one.log_density))
    above = min(hard, key=lambda one: (round(one.excess, 2), one.log_density))
    return float(np.interp(0, [below.excess, above.excess], [below.log_density, above.log_density]))


def _at(
    builder: LevelBuilder, ladder: Mapping[str, Difficulty], names: Sequence[str], per_s: float, gap_s: float | None
) -> LevelBuilder:
    """Unless it is given, the shortest gap keeps its proportion to the mean one."""
    name = min(names, key=lambda name: abs(math.log(ladder[name].moments_per_s / per_s)))
    rungs = sorted((one.moments_per_s, one.moments_per_s * one.shortest_gap_s) for one in ladder.values())
    gap_s = gap_s or float(np.interp(per_s, *np.transpose(rungs))) / per_s
    wanted = builder.wanted if builder.stars is None else ladder[name]
    wanted = evolve(wanted, moments_per_s=per_s, shortest_gap_s=gap_s, strict=ladder[name].strict)
    return evolve(builder, name=name, wanted=wanted)
