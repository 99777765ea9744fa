"""Each game's speed on one core, and the order of the five players on every level.

    python benchmarks/games.py [MAP...]

With no map, it plays the hardest level of each game's example. benchmarks/duel.py measures the duel.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report

RUNS = 16


def figures(path, level):
    source = ghostplay.read_levels(path)
    (usual,) = (playtest := ghostplay.playtest(source, level=level.id, runs=1)).levels
    name, accuracies, speeds = f"{playtest.game}, {path.name}, {level.id}", [], []
    for player in usual.players:
        start_s = time.process_time()
        runs = [ghostplay.play(source, level=level.id, player=player.name, seed=seed) for seed in range(RUNS)]
        speeds.append(RUNS * np.ptp(runs[0].motion.times_s) / (time.process_time() - start_s))
        accuracies.append(np.mean([run.result.accuracy for run in runs]))
        yield Figure(f"{name}, {player.name}'s accuracy", accuracies[-1])
    yield Figure(f"{name}, least step between players", np.diff(accuracies).min(), low=1e-9)
    yield Figure(f"{name}, errors", sum(one.severity == ghostplay.Severity.ERROR for one in usual.findings))
    yield Figure(f"{name}, times faster than the song", np.median(speeds), low=200)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", type=Path, nargs="*")
    if paths := parser.parse_args().maps:
        levels = [(path, level) for path in paths for level in ghostplay.read_levels(path).levels if not level.skipped]
    else:
        paths = [ghostplay.example(game["name"]) for game in ghostplay.list_plugins()["games"]]
        levels = [(path, ghostplay.read_levels(path).levels[-1]) for path in paths]
    return report(figure for path, level in levels if not level.is_reactive for figure in figures(path, level))


if __name__ == "__main__":
    sys.exit(main())
