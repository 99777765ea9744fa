"""Measure how much the default playtest's pass rates vary with the random seed, with and without its extra runs.

    python benchmarks/pass_rates.py DATA [--maps N] [--seeds N]

DATA has maps/, and a levels.tsv with the columns map and level. The maps are sampled evenly from those with three or
more Standard levels.
"""

import sys
from collections import Counter

import numpy as np

import ghostplay
from cli import make_parser, silence_warnings
from figures import Figure, report
from plays import read_tsv

INITIAL_RUNS = 4  # every player makes these; more are added where the outcome is in doubt
MIN_LEVELS = 3


def sample_maps(data, count):
    """Pick evenly spaced maps among those with enough Standard levels."""
    level_counts = Counter(row["map"] for row in read_tsv(data / "levels.tsv") if row["level"].startswith("Standard/"))
    names = [name for name, level_count in level_counts.items() if level_count >= MIN_LEVELS]
    return [data / "maps" / names[int((index + 0.5) * len(names) / count)] for index in range(count)]


def player_row(player):
    """Return the pass rate of the initial runs, that of all runs, and the number of runs."""
    initial_rate = np.mean([run.result.failed_s is None for run in player.runs[:INITIAL_RUNS]])
    return initial_rate, player.pass_rate, len(player.runs)


def measure_map(path, seeds):
    """Playtest a map at each seed. Return (levels, players, seeds, 3), with a `player_row` in the last axis."""
    playtests = [ghostplay.playtest(path, seed=seed) for seed in range(seeds)]
    table = [[[player_row(player) for player in level.players] for level in result.levels] for result in playtests]
    return np.array(table).transpose(1, 2, 0, 3)


def summarise(table):
    """Yield the figures from the concatenated results of `measure_map`."""
    initial_rates, rates, runs = np.moveaxis(table, -1, 0)
    is_borderline = (rates.mean(axis=-1) > 0.1) & (rates.mean(axis=-1) < 0.9)
    yield Figure(
        f"extra runs on {len(table)} levels, as a fraction of the initial ones", runs.mean() / INITIAL_RUNS - 1
    )
    for name, values in ("the initial runs", initial_rates), ("all runs", rates):
        ranges = np.ptp(values, axis=-1)
        pooled_std = np.sqrt(values[is_borderline].var(axis=-1, ddof=1).mean())
        yield Figure(f"with {name}: a level's widest range of a pass rate", ranges.max(axis=1).mean())
        yield Figure(f"  mean range of {is_borderline.sum()} borderline players", ranges[is_borderline].mean())
        yield Figure("  their standard deviation", pooled_std)
        yield Figure("  largest range", ranges.max())


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--maps", type=int, default=10, help="the number of maps")
    parser.add_argument("--seeds", type=int, default=6, help="the number of playtests of each map")
    args = parser.parse_args()
    silence_warnings()
    tables = [measure_map(path, args.seeds) for path in sample_maps(args.data, args.maps)]
    return report(summarise(np.concatenate(tables)))


if __name__ == "__main__":
    sys.exit(main())
