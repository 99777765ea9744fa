"""Derive Ragnarock maps from Beat Saber's, for the GRU to train on, as no real ones are at hand.

    python benchmarks/ragnarock_maps.py DATA OUT

DATA has maps/ and tables/ragnarock-rows.tsv. A note's column becomes a drum. Rows are then moved to nearby ones, as
few and as little as may be, until each is as common as it is in that table of community maps.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from attrs import evolve
from scipy.optimize import linprog

import ghostplay
from plays import rows


def frequencies(data):
    """Of the rows that two hammers can play."""
    table = rows(data / "tables" / "ragnarock-rows.tsv")
    counts = {tuple(n for n, bit in enumerate(row["columns"]) if bit == "1"): int(row["count"]) for row in table}
    counts = {drums: count for drums, count in counts.items() if 1 <= len(drums) <= 2}
    return {drums: count / sum(counts.values()) for drums, count in counts.items()}


def drums_of(chord):
    """One for each hand."""
    return tuple(sorted(set({colour: column for column, _, colour, _ in chord}.values())))


def transport(found, wanted):
    """For each row, the chance of becoming each wanted one."""
    costs = [[(a[0] - b[0]) ** 2 + (a[-1] - b[-1]) ** 2 + 2 * abs(len(a) - len(b)) for b in wanted] for a in wanted]
    size, shares = len(wanted), np.array([found[drums] for drums in wanted]) / found.total()
    sums = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    plan = linprog(np.ravel(costs), A_eq=sums, b_eq=[*shares, *wanted.values()]).x.reshape(size, size).clip(min=0)
    return dict(zip(wanted, plan / plan.sum(axis=1, keepdims=True), strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    arguments, game, rng = parser.parse_args(), ghostplay.component("game", "ragnarock"), np.random.default_rng(0)
    sources = [ghostplay.read_levels(path) for path in sorted((arguments.data / "maps").iterdir())]
    levels = [
        (one, level) for one in sources for level in one.levels if level.series == "Standard" and not level.skipped
    ]
    wanted = frequencies(arguments.data)
    moves = transport(Counter(drums_of(chord) for _, level in levels for chord in level.chords().values()), wanted)
    for number, (source, level) in enumerate(levels):
        drawn = {time_s: rng.choice(len(wanted), p=moves[drums_of(chord)]) for time_s, chord in level.chords().items()}
        chords = {time_s: tuple(zip(list(wanted)[row])) for time_s, row in drawn.items()}
        song = ghostplay.Song(title="", bpm=120, length_s=level.last_s, lead_s=0, moments_s=None, audio=b"", cover=b"")
        game.write(evolve(source, levels=(game.compose("Normal", chords, song),)), arguments.out / f"{number:04}")


if __name__ == "__main__":
    main()
