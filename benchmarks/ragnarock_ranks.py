"""Compare Ragnarock's rating with the ranks that mappers gave, by leave-one-map-out cross-validation.

    python benchmarks/ragnarock_ranks.py DATA

DATA has other-games/ragnarock/, with a folder for each community map. The rating is linear in the logarithm of a
level's pace. The line, and then the pace's window too, are chosen without the map that they are tested on.
"""

import sys

import numpy as np
from scipy.stats import spearmanr

import ghostplay
from cli import make_parser
from figures import NO_MAX, NO_MIN, Figure, report

WINDOWS_S = 1, 2, 4, 8
SHIPPED_WINDOW_S = 4


def pace(times_s, window_s):
    """Return the root mean square of the runes per second in a window around each rune."""
    counts = (np.abs(times_s[:, None] - times_s) < window_s / 2).sum(axis=1)
    return np.sqrt(np.mean((counts / window_s) ** 2))


def cross_validate(candidate_paces, ranks, maps):
    """Predict each level's rank from the other maps, with whichever candidate measure of pace fits them best."""
    predictions = np.zeros(len(ranks))
    for held_out in set(maps):
        is_test = maps == held_out
        fits = []
        for paces in candidate_paces:
            line, residuals, *_ = np.polyfit(np.log2(paces[~is_test]), ranks[~is_test], 1, full=True)
            fits.append((residuals[0], np.polyval(line, np.log2(paces[is_test]))))
        _, predictions[is_test] = min(fits, key=lambda fit: fit[0])
    return predictions


def compare_ranks(name, predictions, ranks, *, has_targets=False):
    """Yield the rank correlation and the mean absolute error of predictions."""
    correlation = spearmanr(predictions, ranks).statistic
    yield Figure(f"{name}: Spearman on {len(ranks)} levels", correlation, low=0.9 if has_targets else NO_MIN)
    yield Figure(
        f"{name}: mean absolute error", np.abs(predictions - ranks).mean(), high=1.2 if has_targets else NO_MAX
    )


def measure(data):
    """Yield the figures of the shipped rating, of its cross-validation, and of mean density as a baseline."""
    game = ghostplay.component("game", "ragnarock")
    named_levels = [
        (path.name, level) for path in sorted(data.glob("other-games/ragnarock/*")) for level in game.read(path).levels
    ]
    maps = np.array([name for name, _ in named_levels])
    levels = [level for _, level in named_levels]
    ranks = np.array([level.rank for level in levels])
    rune_times = [np.array([time_s for time_s, chord in level.chords().items() for _ in chord]) for level in levels]
    paces = {window_s: np.array([pace(times_s, window_s) for times_s in rune_times]) for window_s in WINDOWS_S}
    shipped_paces = paces[SHIPPED_WINDOW_S]
    densities = np.array([len(times_s) / np.ptp(times_s) for times_s in rune_times])
    yield from compare_ranks("as shipped", np.array([game.rate(level) for level in levels]), ranks, has_targets=True)
    yield from compare_ranks("the line held out", cross_validate([shipped_paces], ranks, maps), ranks, has_targets=True)
    yield from compare_ranks("its window too", cross_validate(paces.values(), ranks, maps), ranks)
    yield from compare_ranks("mean density, held out", cross_validate([densities], ranks, maps), ranks)
    slope, intercept = np.polyfit(np.log2(shipped_paces), ranks, 1)
    yield Figure("fitted to all: ranks per doubling of the pace", slope)
    yield Figure("fitted to all: rank at one rune per second", intercept)


def main():
    """Run the benchmark."""
    return report(measure(make_parser(__doc__).parse_args().data))


if __name__ == "__main__":
    sys.exit(main())
