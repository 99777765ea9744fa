"""Count the warnings that a default playtest gives ranked levels, which people have vetted.

    python benchmarks/findings.py DATA MODELS

MODELS is from folds.py, so each level's risk comes from a demand model that has not seen its song. The levels lack
their bombs, so their bomb resets look like faults.
"""

import argparse
import multiprocessing
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report
from people import cases_of


def warnings(row, notes, map, model):
    """The kinds of its warnings; and the top ten's fails on the notes under them, beside what luck would put there."""
    level = ghostplay.playtest(map, demand=model).levels[0]
    found = [one for one in level.findings if one.severity]
    times_s, failed = np.array([(note["time_s"], note["failed"]) for note in notes], float).T
    is_warned = np.any(
        [times_s < 0, *((one.start_s - 0.01 <= times_s) & (times_s <= one.end_s + 0.01) for one in found)], 0
    )
    return [one.kind for one in found], failed[is_warned].sum(), failed.mean() * is_warned.sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path)
    arguments = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool() as pool:
        cases = cases_of("leaderboards", arguments.data, arguments.models)
        kinds, warned, by_luck = zip(*pool.starmap(warnings, cases, 1), strict=True)
    print(Counter(kind for own in kinds for kind in own).most_common())
    counts, others = np.array([(len(own), len(own) - own.count("parity break")) for own in kinds]).T
    return report(
        [
            Figure(f"warnings in the median of {len(kinds)} levels", np.median(counts), high=1),
            Figure("share of levels with at most one", np.mean(counts <= 1)),
            Figure("  parity breaks aside", np.mean(others <= 1)),
            Figure("the top ten's fails under warnings, over luck", sum(warned) / sum(by_luck)),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
