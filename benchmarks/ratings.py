"""Playtest ranked levels: compare the ratings with their stars, and count the findings.

    python benchmarks/ratings.py DATA MODELS

DATA has maps/ and a levels.tsv with the columns map, level and stars. folds.py trains the MODELS, and each level is
played with the one that has not seen its song.
"""

import sys

import numpy as np
from scipy.stats import spearmanr

import ghostplay
from cli import add_workers_flag, make_parser, make_pool
from figures import Figure, report
from folds import add_models_argument, held_out_model
from ghostplay import Severity
from plays import read_tsv


def measure_level(data, models, row):
    """Run the default playtest on one row of levels.tsv, and return its figures by name."""
    path = data / "maps" / row["map"]
    model = held_out_model(data, models, ghostplay.read_levels(path).hash)
    level = ghostplay.playtest(path, level=row["level"], demand=model).levels[0]
    figures = {
        "rating": level.rating,
        "density": len(level.targets) / np.ptp(level.targets),
        "errors": sum(finding.severity == Severity.ERROR for finding in level.findings),
        "warnings": sum(finding.severity == Severity.WARNING for finding in level.findings),
    }
    for player in level.players:
        figures[f"{player.name} accuracy"] = player.accuracy
        figures[f"{player.name} pass rate"] = player.pass_rate
    return figures


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    add_models_argument(parser)
    add_workers_flag(parser)
    args = parser.parse_args()
    ranked = [row for row in read_tsv(args.data / "levels.tsv") if row["stars"]]
    ranked.sort(key=lambda row: float(row["stars"]))
    with make_pool(args.workers) as pool:
        levels = pool.starmap(measure_level, [(args.data, args.models, row) for row in ranked], chunksize=1)
    stars = np.array([float(row["stars"]) for row in ranked])
    table = {name: np.array([level[name] for level in levels]) for name in levels[0]}
    for name, values in table.items():
        if name.endswith(("accuracy", "pass rate")):
            print(f"{name}: {values[stars < 4].mean():.1%} under 4 stars, {values[stars >= 7].mean():.1%} from 7")
    return report(
        [
            Figure(f"Spearman with stars on {len(levels)} levels", spearmanr(table["rating"], stars)[0], low=0.88),
            Figure("  for note density", spearmanr(table["density"], stars)[0]),
            Figure("mean absolute error in stars", np.abs(table["rating"] - stars).mean()),
            Figure("fraction of levels with an error", np.mean(table["errors"] > 0), high=0.1),
            Figure("warnings per level, median", np.median(table["warnings"])),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
