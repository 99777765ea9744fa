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

RUNS = 32


def figures(path):
    usual = ghostplay.playtest(path, level=(level := ghostplay.read_levels(path).levels[-1]).id, runs=1)
    accuracies, speeds = [], []
    for player in usual.levels[0].players:
        start_s = time.process_time()
        (played,) = ghostplay.playtest(path, level=level.id, players=[player.name], runs=RUNS).levels[0].players
        speeds.append(RUNS * np.ptp(played.runs[0].motion.times_s) / (time.process_time() - start_s))
        accuracies.append(played.accuracy)
        yield Figure(f"{usual.game}, {player.name}'s accuracy", played.accuracy)
    yield Figure(f"{usual.game}, least step between players", np.diff(accuracies).min(), low=1e-9)
    yield Figure(f"{usual.game}, times faster than the song", np.median(speeds), low=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", type=Path, nargs="*")
    paths = parser.parse_args().maps or [ghostplay.example(game["name"]) for game in ghostplay.list_plugins()["games"]]
    return report(figure for path in paths for figure in figures(path))


if __name__ == "__main__":
    sys.exit(main())
