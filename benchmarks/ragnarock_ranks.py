"""Ragnarock's rating beside the ranks that mappers gave, with each map held out in turn.

    python benchmarks/ragnarock_ranks.py DATA

DATA has other-games/ragnarock/, with a folder for each community map. The rating is a straight line through the
logarithm of a pace. The line, and then the pace's window too, are chosen without the map that they are tested on.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

import ghostplay
from figures import Figure, report

WINDOWS_S = 1, 2, 4, 8


def pace(times_s, window_s):
    counts = (np.abs(times_s[:, None] - times_s) < window_s / 2).sum(axis=1)
    return np.sqrt(np.mean((counts / window_s) ** 2))


def held_out(paces, ranks, maps):
    """`paces` has a row for each candidate; the one that fits the other maps best is used."""
    guesses = np.zeros(len(ranks))
    for map in set(maps):
        fits = [np.polyfit(np.log2(row[maps != map]), ranks[maps != map], 1, full=True)[:2] for row in paces]
        best = int(np.argmin([residual[0] for _, residual in fits]))
        guesses[maps == map] = np.polyval(fits[best][0], np.log2(paces[best][maps == map]))
    return guesses


def figures(data):
    game, paths = ghostplay.component("game", "ragnarock"), sorted(data.glob("other-games/ragnarock/*"))
    maps, levels = zip(*((path.name, level) for path in paths for level in game.read(path).levels), strict=True)
    maps, ranks = np.array(maps), np.array([level.rank for level in levels])
    times_s = [np.array([time_s for time_s, chord in level.chords().items() for _ in chord]) for level in levels]
    paces = np.array([[pace(own, window_s) for own in times_s] for window_s in WINDOWS_S])
    for name, guesses, bounds in (
        ("as shipped", np.array([game.rate(level) for level in levels]), ({"low": 0.9}, {"high": 1.2})),
        ("the line held out", held_out(paces[[WINDOWS_S.index(4)]], ranks, maps), ({"low": 0.9}, {"high": 1.2})),
        ("its window too", held_out(paces, ranks, maps), ({}, {})),
        (
            "mean density, held out",
            held_out(np.array([[len(own) / np.ptp(own) for own in times_s]]), ranks, maps),
            ({}, {}),
        ),
    ):
        yield Figure(f"{name}: Spearman on {len(levels)} levels", spearmanr(guesses, ranks)[0], **bounds[0])
        yield Figure(f"{name}: mean gap", np.abs(guesses - ranks).mean(), **bounds[1])
    line = np.polyfit(np.log2(paces[WINDOWS_S.index(4)]), ranks, 1)
    yield from map(Figure, ("fitted to all: ranks for each doubling", "and at one rune a second"), line)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    return report(figures(parser.parse_args().data))


if __name__ == "__main__":
    sys.exit(main())
