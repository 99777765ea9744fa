"""Count the warnings that a default playtest gives on ranked levels, which people have vetted.

    python benchmarks/findings.py DATA MODELS

folds.py trains the MODELS, so each level's risk comes from a demand model that has not seen its song. The levels lack
their bombs, so their bomb resets look like faults.
"""

import sys
from collections import Counter

import numpy as np

import ghostplay
from cli import add_workers_flag, make_parser, make_pool
from figures import Figure, report
from folds import add_models_argument
from ghostplay import Severity
from people import SAME_TIME_S, leaderboard_jobs, within_spans


def measure_warnings(_row, notes, map_path, model):
    """Playtest a ranked level.

    Returns:
        The kinds of its warnings and errors, the top ten's failures inside them, and the failures expected there by
        chance.
    """
    level = ghostplay.playtest(map_path, demand=model).levels[0]
    warnings = [finding for finding in level.findings if finding.severity > Severity.INFO]
    times_s, failed = np.array([(note["time_s"], note["failed"]) for note in notes], float).T
    spans_s = [(occurrence.start_s, occurrence.end_s) for warning in warnings for occurrence in warning.split()]
    in_warning = within_spans(spans_s, times_s, SAME_TIME_S)
    return [warning.kind for warning in warnings], failed[in_warning].sum(), failed.mean() * in_warning.sum()


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    add_models_argument(parser)
    add_workers_flag(parser)
    args = parser.parse_args()
    with make_pool(args.workers) as pool:
        results = pool.starmap(measure_warnings, leaderboard_jobs(args.data, args.models), chunksize=1)
    kinds_by_level, failures, failures_by_chance = zip(*results, strict=True)
    print(Counter(kind for kinds in kinds_by_level for kind in kinds).most_common())
    counts = np.array([len(kinds) for kinds in kinds_by_level])
    parity_breaks = np.array([kinds.count("parity break") for kinds in kinds_by_level])
    return report(
        [
            Figure(f"warnings per level, median of {len(counts)} levels", np.median(counts), high=1),
            Figure("fraction of levels with at most one", np.mean(counts <= 1)),
            Figure("  not counting parity breaks", np.mean(counts - parity_breaks <= 1)),
            Figure(
                "top ten's failure rate inside warnings, relative to chance", sum(failures) / sum(failures_by_chance)
            ),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
