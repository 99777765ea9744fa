"""Whether simulated players lose points in the same four-second windows as people do.

    python benchmarks/humans.py DATA

See plays.py for the folder. Each level with five or more plays is played 16 times by the built-in player whose share
of points is nearest to its people's.
"""

import argparse
import multiprocessing
import sys
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

from figures import Figure, report
from fit_players import BANDS, errors, rig_of
from ghostplay._rollout import roll_out
from ghostplay_beatsaber.replays.read import read_recording
from plays import CROWD, split, whole_level

WINDOW_S, FEWEST_NOTES, RUNS = 4, 4, 16


def window_means(times_s, values, count):
    windows = (times_s // WINDOW_S).astype(int)
    return np.bincount(windows, values, count)[:count] / np.bincount(windows, minlength=count)[:count].clip(min=1)


def agreement(plays):
    """Spearman's correlation with the people, for the simulated player and for note density."""
    recordings = [read_recording(play) for play in plays]
    blocks, measures = zip(*(errors(recording.events) for recording in recordings), strict=True)
    times_s, losses = (
        np.concatenate([one["time_s"] for one in blocks]),
        np.concatenate([one["loss"] for one in measures]),
    )
    notes = np.bincount((times_s // WINDOW_S).astype(int)) / len(plays)
    level = whole_level(plays[0])

    def played(player, runs):
        results = [roll_out(rig_of(player, {}), level, np.random.default_rng(run))[1] for run in range(runs)]
        return results[0].targets["time_s"], 1 - np.mean([result.target_scores for result in results], axis=0)

    nearest = min(BANDS, key=lambda player: abs(played(player, 1)[1].mean() - losses.mean()))
    simulated, people = window_means(*played(nearest, RUNS), len(notes)), window_means(times_s, losses, len(notes))
    busy = notes >= FEWEST_NOTES
    return [spearmanr(guess[busy], people[busy]).statistic for guess in (simulated, notes)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--fitted-only", action="store_true", help="leave the held-out levels unseen, while tuning")
    arguments = parser.parse_args()
    parts = dict(zip(("fitted", "held-out"), split(arguments.data)[: 2 - arguments.fitted_only], strict=False))
    figures = []
    with multiprocessing.get_context("spawn").Pool() as pool:
        for name, levels in parts.items():
            scores = np.array(pool.map(agreement, [plays for plays in levels.values() if len(plays) >= CROWD], 1))
            print(name, *scores[:, 0].round(2))
            figures.append(Figure(f"mean Spearman on {len(scores)} {name} levels", scores[:, 0].mean(), low=0.5))
            figures.append(Figure("the same for note density", scores[:, 1].mean()))
    return report(figures)


if __name__ == "__main__":
    sys.exit(main())
