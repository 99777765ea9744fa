"""How much the default playtest's pass rates move with the seed, with its extra runs and without them.

    python benchmarks/pass_rates.py DATA [--maps N] [--seeds N]

DATA has maps/, and a levels.tsv with the columns map and level. The maps are spread evenly over those with three or
more Standard levels.
"""

import argparse
import logging
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report
from plays import rows

FIRST_RUNS = 4
FEWEST_LEVELS = 3


def chosen_maps(data, count):
    levels = Counter(row["map"] for row in rows(data / "levels.tsv") if row["level"].startswith("Standard/"))
    names = [name for name, number in levels.items() if number >= FEWEST_LEVELS]
    return [data / "maps" / names[int((index + 0.5) * len(names) / count)] for index in range(count)]


def player_row(player):
    """Return the pass rate of the first runs, that of all runs, and the number of runs."""
    first_rate = np.mean([run.result.failed_s is None for run in player.runs[:FIRST_RUNS]])
    return first_rate, player.pass_rate, len(player.runs)


def measure(path, seeds):
    """Return (levels, players, seeds, 3), with a `player_row` in the last axis."""
    playtests = [ghostplay.playtest(path, seed=seed) for seed in range(seeds)]
    table = [[[player_row(player) for player in level.players] for level in result.levels] for result in playtests]
    return np.array(table).transpose(1, 2, 0, 3)


def figures(table):
    first_rates, rates, runs = np.moveaxis(table, -1, 0)
    is_borderline = (rates.mean(axis=-1) > 0.1) & (rates.mean(axis=-1) < 0.9)
    yield Figure(f"extra runs on {len(table)} levels, as a share of the first", runs.mean() / FIRST_RUNS - 1)
    for name, values in ("the first runs", first_rates), ("all runs", rates):
        ranges = np.ptp(values, axis=-1)
        deviation = np.sqrt(values[is_borderline].var(axis=-1, ddof=1).mean())
        yield Figure(f"with {name}: a level's widest range of a pass rate", ranges.max(axis=1).mean())
        yield Figure(f"  mean range of {is_borderline.sum()} borderline players", ranges[is_borderline].mean())
        yield Figure("  their standard deviation", deviation)
        yield Figure("  largest range", ranges.max())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--maps", type=int, default=10)
    parser.add_argument("--seeds", type=int, default=6)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    tables = [measure(path, arguments.seeds) for path in chosen_maps(arguments.data, arguments.maps)]
    return report(figures(np.concatenate(tables)))


if __name__ == "__main__":
    sys.exit(main())
