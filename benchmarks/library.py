"""Play every level in a folder of maps once, and list the skips and the strongest player's worst results.

    python benchmarks/library.py DATA

DATA has maps/.
"""

import argparse
import multiprocessing
import re
import sys
from collections import Counter
from pathlib import Path

import ghostplay
from figures import Figure, report

WORST = 15


def played(path):
    """The reasons for skips, and a row for each level that was played."""
    try:
        levels = ghostplay.read_levels(path).levels
    except ghostplay.GhostplayError as error:
        return [f"refused: {error}"], []
    skips = [re.sub(r"^\d+ ", "some ", level.skipped) for level in levels if level.skipped]
    results = ghostplay.playtest(path, players=["elite"], runs=1).levels if len(skips) < len(levels) else []
    return skips, [
        (one.players[0].accuracy, one.players[0].pass_rate, one.rating, path.name, one.id) for one in results
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    with multiprocessing.get_context("spawn").Pool() as pool:
        maps = pool.map(played, sorted((parser.parse_args().data / "maps").iterdir()), 1)
    levels = sorted(row for _, rows in maps for row in rows)
    for reason, count in Counter(reason for skips, _ in maps for reason in skips).most_common():
        print(f"{count:4} skipped: {reason}")
    for accuracy, _, rating, name, id in levels[:WORST]:
        print(f"{accuracy:.1%} at {rating:.1f} stars: {name} {id}")
    return report(
        [
            Figure(f"levels played in {len(maps)} maps", len(levels)),
            Figure("elite's median accuracy", levels[len(levels) // 2][0]),
            Figure("share that the elite passes", sum(row[1] for row in levels) / len(levels)),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
