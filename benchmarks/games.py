"""Each game's speed on one core, and the order of the five players, on the hardest level of its example.

python benchmarks/games.py [MAP...]
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report
from ghostplay._plugins.offers import offers
from ghostplay._registry.options import composer_for
from ghostplay._rollout import roll_out

RUNS = 32


def figures(path):
    composer, level = composer_for(path, {}, game=None, registry=None), ghostplay.read_levels(path).levels[-1]
    accuracies, speeds = [], []
    for rig in composer.ladder:
        results = []
        for run in range(RUNS):
            start_s = time.process_time()
            motion, result = roll_out(rig, level, np.random.default_rng(run))
            speeds.append(np.ptp(motion.times_s) / (time.process_time() - start_s))
            results.append(result.accuracy)
        accuracies.append(np.mean(results))
        yield Figure(f"{composer.game}, {rig.player.name}'s accuracy", accuracies[-1])
    yield Figure(f"{composer.game}, least step between players", np.diff(accuracies).min(), low=1e-9)
    yield Figure(f"{composer.game}, times faster than the song", np.median(speeds), low=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", type=Path, nargs="*")
    paths = parser.parse_args().maps or [ghostplay.example(offer.name) for offer in offers("game")]
    return report(figure for path in paths for figure in figures(path))


if __name__ == "__main__":
    sys.exit(main())
