"""Derive Ragnarock maps from Beat Saber maps, as training data for the GRU. Too few real ones are available.

    python benchmarks/ragnarock_maps.py DATA OUT

DATA has maps/ and tables/ragnarock-rows.tsv. A note's column becomes a drum. A row is the set of drums that are hit at
one time. Optimal transport then moves rows to similar ones, until each is as frequent as in that table of
community maps.
"""

from collections import Counter
from pathlib import Path

import numpy as np
from attrs import evolve
from scipy.optimize import linprog

import ghostplay
from cli import make_parser
from plays import read_tsv


def read_row_frequencies(data):
    """Return the relative frequency of each row that two hammers can play, by its tuple of drums."""
    counts = {}
    for row in read_tsv(data / "tables" / "ragnarock-rows.tsv"):
        drums = tuple(drum for drum, bit in enumerate(row["columns"]) if bit == "1")
        if 1 <= len(drums) <= 2:
            counts[drums] = int(row["count"])
    return {drums: count / sum(counts.values()) for drums, count in counts.items()}


def chord_to_drums(chord):
    """Convert a Beat Saber chord to a row, with at most one drum for each hand."""
    column_by_hand = {colour: column for column, _, colour, _ in chord}
    return tuple(sorted(set(column_by_hand.values())))


def move_cost(source, target):
    """Return the cost of replacing one row by another: the hammers' squared shifts, plus any added or dropped rune."""
    return (source[0] - target[0]) ** 2 + (source[-1] - target[-1]) ** 2 + 2 * abs(len(source) - len(target))


def solve_transport(counts, frequencies):
    """Return, for each row, its probability of becoming each row of `frequencies` in the cheapest transport plan."""
    size = len(frequencies)
    costs = [move_cost(source, target) for source in frequencies for target in frequencies]
    source_frequencies = np.array([counts[drums] for drums in frequencies]) / counts.total()
    marginals = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    solution = linprog(costs, A_eq=marginals, b_eq=[*source_frequencies, *frequencies.values()])
    plan = solution.x.reshape(size, size).clip(min=0)
    return dict(zip(frequencies, plan / plan.sum(axis=1, keepdims=True), strict=True))


def main():
    """Write a Ragnarock map for each playable Standard level."""
    parser = make_parser(__doc__)
    parser.add_argument("out", type=Path, help="the folder to write")
    args = parser.parse_args()
    game = ghostplay.component("game", "ragnarock")
    rng = np.random.default_rng(0)
    sources = [ghostplay.read_levels(path) for path in sorted((args.data / "maps").iterdir())]
    levels = [
        (source, level)
        for source in sources
        for level in source.levels
        if level.series == "Standard" and not level.skipped
    ]
    frequencies = read_row_frequencies(args.data)
    rows = list(frequencies)
    counts = Counter(chord_to_drums(chord) for _, level in levels for chord in level.chords().values())
    transitions = solve_transport(counts, frequencies)
    for index, (source, level) in enumerate(levels):
        chords = {}
        for time_s, chord in level.chords().items():
            drums = rows[rng.choice(len(rows), p=transitions[chord_to_drums(chord)])]
            chords[time_s] = tuple((drum,) for drum in drums)
        song = ghostplay.Song(title="", bpm=120, length_s=level.last_s, lead_s=0, moments_s=None, audio=b"", cover=b"")
        game.write(evolve(source, levels=(game.compose("Normal", chords, song),)), args.out / f"{index:04}")


if __name__ == "__main__":
    main()
