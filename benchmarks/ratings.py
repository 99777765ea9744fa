"""Ranked levels: ratings against their stars, how the players do, and how often they get findings.

    python benchmarks/ratings.py DATA

DATA has maps/ and a levels.tsv with the columns map, level and stars. In order of stars, every second level is held
out; the scale's two marks for registry.yaml are fitted on the others.
"""

import argparse
import multiprocessing
import sys
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

import ghostplay
from figures import Figure, report
from ghostplay import Severity
from ghostplay._registry.options import composer_for
from plays import rows


def measured(job):
    path, id = job
    level = ghostplay.playtest(path, level=id).levels[0]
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
    data = parser.parse_args().data
    ranked = sorted((row for row in rows(data / "levels.tsv") if row["stars"]), key=lambda row: float(row["stars"]))
    with multiprocessing.get_context("spawn").Pool() as pool:
        levels = pool.map(measured, [(data / "maps" / row["map"], row["level"]) for row in ranked], 1)
    stars = np.array([float(row["stars"]) for row in ranked])
    found = {name: np.array([level[name] for level in levels]) for name in levels[0]}
    scale = composer_for(data, {}, game="beatsaber", registry=None).recipe.rating
    root_strain = np.poly1d(np.polyfit([3, 10], np.sqrt([scale.strain_at_3, scale.strain_at_10]), 1))
    low, high = np.polyval(np.polyfit(stars[::2], root_strain(found["rating"][::2]), 1), [3, 10]) ** 2
    print(f"{len(levels)} levels; fitted marks: strain_at_3: {low:.4f}, strain_at_10: {high:.3f}")
    for name in (name for name in found if name.endswith(("accuracy", "pass_rate"))):
        print(f"{name}: {found[name][stars < 4].mean():.1%} under 4 stars, {found[name][stars >= 7].mean():.1%} from 7")
    return report(
        [
            Figure("Spearman of rating and stars, all", spearmanr(found["rating"], stars).statistic, low=0.88),
            Figure("the same, held out", spearmanr(found["rating"][1::2], stars[1::2]).statistic, low=0.88),
            Figure("Spearman of note density and stars, all", spearmanr(found["density"], stars).statistic),
            Figure("mean gap in stars, held out", np.abs(found["rating"] - stars)[1::2].mean()),
            Figure("share of levels with an error", np.mean(found["errors"] > 0), high=0.1),
            Figure("warnings a level, median", np.median(found["warnings"])),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
