"""Searching for the note density at which a level gets a target rating, or gives a player a target accuracy.

The search runs over the logarithm of the density. It extrapolates until the target is bracketed, and then uses the
method of false position.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from ghostplay._config.schema import Difficulty
from ghostplay._generation.builder import LevelBuilder
from ghostplay._types.level import Chord

_MAX_ITERATIONS = 10
_MIN_DENSITY_DIVISOR = 3.5  # on the easiest difficulty's density
_MAX_DENSITY_FACTOR = 2.5  # on the hardest's
_MIN_LOG_STEP = 0.005  # densities nearer than this make the same level
_EXTRAPOLATION_DAMPING = 0.7
# First guesses at the slopes, for each unit of log density
_STARS_SLOPE = 3.5
_ACCURACY_SLOPE = -0.12


@frozen
class _Candidate:
    """A draft at one density."""

    log_density: float
    builder: LevelBuilder
    chords: Mapping[float, Chord]
    excess: float  # the estimated amount by which the log density is too high


def search_density(
    builder: LevelBuilder,
    difficulties: Mapping[str, Difficulty],
    names: Sequence[str],
    rng: np.random.Generator,
    on_round: Callable[[], object],
) -> tuple[LevelBuilder, Mapping[float, Chord]]:
    """Return a builder at the density that is nearest to its target, and that builder's draft.

    Args:
        builder: Has the target, which is its `stars` or else its difficulty's accuracy.
        difficulties: All of the game's, by name.
        names: The difficulties that the level may be named after. It takes the nearest in density.
        rng: The source of randomness.
        on_round: Called after each draft.
    """
    log_densities = np.log([difficulty.moments_per_s for difficulty in difficulties.values()])
    low = log_densities.min() - math.log(_MIN_DENSITY_DIVISOR)
    high = log_densities.max() + math.log(_MAX_DENSITY_FACTOR)
    slope = _ACCURACY_SLOPE if builder.stars is None else _STARS_SLOPE
    draft_seed = int(rng.integers(2**32))  # the same for each draft, so that they differ in little but their density

    def search(log_density: float, min_gap_s: float | None) -> list[_Candidate]:
        candidates: list[_Candidate] = []
        for _ in range(_MAX_ITERATIONS):
            adjusted = _with_density(builder, difficulties, names, math.exp(log_density), min_gap_s)
            chords = adjusted.draft(np.random.default_rng(draft_seed))
            error = adjusted.measure_error(chords, rng)
            candidates.append(_Candidate(log_density, adjusted, chords, error / slope))
            on_round()
            log_density = float(np.clip(_propose_log_density(candidates), low, high))
            is_stuck = any(abs(candidate.log_density - log_density) < _MIN_LOG_STEP for candidate in candidates)
            if abs(error) <= adjusted.tolerance / 2 or is_stuck:
                break
        return candidates

    candidates = search(float(log_densities.mean()), None)
    too_hard = [candidate for candidate in candidates if candidate.excess > 0]
    if too_hard and all(abs(candidate.excess * slope) > builder.tolerance for candidate in candidates):
        # Difficulty jumps when the minimum gap admits a finer division of the beat. Fix the gap, and thin the level.
        nearest = min(too_hard, key=lambda candidate: candidate.excess)
        candidates += search(max(low, nearest.log_density - nearest.excess), nearest.builder.difficulty.shortest_gap_s)
    best = min(candidates, key=lambda candidate: abs(candidate.excess))
    return best.builder, best.chords


def _propose_log_density(candidates: Sequence[_Candidate]) -> float:
    """Interpolate between the nearest candidates on each side of the target, or extrapolate if one side has none."""
    too_easy = [candidate for candidate in candidates if candidate.excess < 0]
    too_hard = [candidate for candidate in candidates if candidate.excess > 0]
    if not (too_easy and too_hard):
        last = candidates[-1]
        return last.log_density - _EXTRAPOLATION_DAMPING * last.excess * math.sqrt(len(candidates))
    # Ratings are flat at their ends, so of the candidates that tie, take the one nearest to the other side.
    below = max(too_easy, key=lambda candidate: (round(candidate.excess, 2), candidate.log_density))
    above = min(too_hard, key=lambda candidate: (round(candidate.excess, 2), candidate.log_density))
    return float(np.interp(0, [below.excess, above.excess], [below.log_density, above.log_density]))


def _with_density(
    builder: LevelBuilder,
    difficulties: Mapping[str, Difficulty],
    names: Sequence[str],
    moments_per_s: float,
    min_gap_s: float | None,
) -> LevelBuilder:
    """Copy a builder with a new density, and name it after the nearest difficulty.

    Unless it is given, the minimum gap has the same ratio to the mean gap as in the game's difficulties.
    """
    name = min(names, key=lambda name: abs(math.log(difficulties[name].moments_per_s / moments_per_s)))
    gap_ratios = sorted(
        (difficulty.moments_per_s, difficulty.moments_per_s * difficulty.shortest_gap_s)
        for difficulty in difficulties.values()
    )
    min_gap_s = min_gap_s or float(np.interp(moments_per_s, *np.transpose(gap_ratios))) / moments_per_s
    base = builder.difficulty if builder.stars is None else difficulties[name]
    difficulty = evolve(base, moments_per_s=moments_per_s, shortest_gap_s=min_gap_s, strict=difficulties[name].strict)
    return evolve(builder, name=name, difficulty=difficulty)
