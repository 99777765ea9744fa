"""Have the elite play every level in a folder of maps once. List the skipped levels and the worst results.

    python benchmarks/library.py DATA

DATA has maps/.
"""

import re
import sys
from collections import Counter
from typing import NamedTuple

import ghostplay
from cli import add_workers_flag, make_parser, make_pool
from figures import Figure, report

WORST_LEVELS_SHOWN = 15


class LevelRow(NamedTuple):
    """The elite's result on one level. Rows sort by accuracy."""

    accuracy: float
    pass_rate: float
    rating: float
    map_name: str
    level_id: str


def play_map(path):
    """Return the reason for each skipped level of a map, and a row for each level that was played."""
    try:
        levels = ghostplay.read_levels(path).levels
    except ghostplay.GhostplayError as error:
        return [f"refused: {error}"], []
    # Leading counts are dropped, so that equal reasons group together.
    skip_reasons = [re.sub(r"^\d+ ", "some ", level.skipped) for level in levels if level.skipped]
    if len(skip_reasons) == len(levels):
        return skip_reasons, []
    rows = [
        LevelRow(level.players[0].accuracy, level.players[0].pass_rate, level.rating, path.name, level.id)
        for level in ghostplay.playtest(path, players=["elite"], runs=1).levels
    ]
    return skip_reasons, rows


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    add_workers_flag(parser)
    args = parser.parse_args()
    with make_pool(args.workers) as pool:
        maps = pool.map(play_map, sorted((args.data / "maps").iterdir()), chunksize=1)
    for reason, count in Counter(reason for reasons, _ in maps for reason in reasons).most_common():
        print(f"{count:4} skipped: {reason}")
    levels = sorted(row for _, rows in maps for row in rows)
    for level in levels[:WORST_LEVELS_SHOWN]:
        print(f"{level.accuracy:.1%} at {level.rating:.1f} stars: {level.map_name} {level.level_id}")
    return report(
        [
            Figure(f"levels played in {len(maps)} maps", len(levels)),
            Figure("elite's median accuracy", levels[len(levels) // 2].accuracy),
            Figure("fraction that the elite passes", sum(level.pass_rate for level in levels) / len(levels)),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
