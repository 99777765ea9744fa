"""Ranked levels: ratings against their stars, how the players do, and how often they get findings.

    python benchmarks/ratings.py DATA MODELS

DATA has maps/ and a levels.tsv with the columns map, level and stars. folds.py trains the MODELS, and each level is
played with the one that has not seen its song.
"""

import argparse
import multiprocessing
import sys
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

import ghostplay
from figures import Figure, report
from folds import model_for
from ghostplay import Severity
from plays import rows


def measured(data, models, row):
    path = data / "maps" / row["map"]
    model = model_for(data, models, ghostplay.read_levels(path).hash)
    level = ghostplay.playtest(path, level=row["level"], demand=model).levels[0]
    return {
        "rating": level.rating,
        **{f"{one.name} {key}": getattr(one, key) for one in level.players for key in ("accuracy", "pass_rate")},
        "density": len(level.targets) / np.ptp(level.targets),
        "errors": sum(finding.severity == Severity.ERROR for finding in level.findings),
        "warnings": sum(finding.severity == Severity.WARNING for finding in level.findings),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path)
    arguments = parser.parse_args()
    data = arguments.data
    ranked = sorted((row for row in rows(data / "levels.tsv") if row["stars"]), key=lambda row: float(row["stars"]))
    with multiprocessing.get_context("spawn").Pool() as pool:
        levels = pool.starmap(measured, [(data, arguments.models, row) for row in ranked], 1)
    stars = np.array([float(row["stars"]) for row in ranked])
    found = {name: np.array([level[name] for level in levels]) for name in levels[0]}
    for name in (name for name in found if name.endswith(("accuracy", "pass_rate"))):
        print(f"{name}: {found[name][stars < 4].mean():.1%} under 4 stars, {found[name][stars >= 7].mean():.1%} from 7")
    return report(
        [
            Figure(f"Spearman with stars on {len(levels)} levels", spearmanr(found["rating"], stars)[0], low=0.88),
            Figure("  for note density", spearmanr(found["density"], stars)[0]),
            Figure("mean gap in stars", np.abs(found["rating"] - stars).mean()),
            Figure("share of levels with an error", np.mean(found["errors"] > 0), high=0.1),
            Figure("warnings a level, median", np.median(found["warnings"])),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
