"""Compare how much more often people and simulated players fail each pattern than their other notes.

    python benchmarks/pattern_costs.py DATA [--held-out] [--runs N]

See plays.py for the folder. Each human play is paired with the built-in player nearest in ability, on the same level.
A pattern's cost is its failures over those expected at each play's own rate on all of its notes.
"""

import argparse
import logging
from collections import defaultdict
from pathlib import Path

import numpy as np
from attrs import evolve

import ghostplay
from abilities import Scale, scale_of
from ghostplay import Judgement
from plays import read_play, split

HEADINGS_DEG = np.array([90, 270, 180, 0, 135, 45, 225, 315, np.nan])
DOT = 8
ONE_SWING_S = 0.09
FEWEST_FAILURES = 10  # expected among people, for a pattern to be compared


def patterns_of(notes: ghostplay.Table) -> dict[str, np.ndarray]:
    """Mark the notes that belong to each pattern."""
    gap_s = np.full(len(notes), np.inf)
    turn_deg = np.full(len(notes), np.nan)
    for colour in 0, 1:
        own = np.flatnonzero(notes["colour"] == colour)
        gap_s[own[1:]] = np.diff(notes["time_s"][own])
        turn_deg[own[1:]] = np.abs((np.diff(HEADINGS_DEG[notes["direction"][own]]) + 180) % 360 - 180)
    is_swing = gap_s > ONE_SWING_S
    other_side = np.where(notes["colour"] == 0, notes["column"], 3 - notes["column"])
    return {
        "double directional within 0.25 s": is_swing & (turn_deg <= 45) & (gap_s < 0.25),
        "double directional in 0.25 to 0.5 s": (turn_deg <= 45) & (gap_s >= 0.25) & (gap_s < 0.5),
        "double directional in 0.5 to 1 s": (turn_deg <= 45) & (gap_s >= 0.5) & (gap_s < 1),
        "right angle within 0.5 s": is_swing & (turn_deg == 90) & (gap_s < 0.5),
        "swing within 0.17 s": is_swing & (gap_s < 0.17),
        "later note of a stack or slider": ~is_swing,
        "crossover to the far lane": other_side == 3,
        "top row": notes["row"] == 2,
        "face note": (notes["row"] == 1) & np.isin(notes["column"], (1, 2)),
        "diagonal": np.isin(notes["direction"], (4, 5, 6, 7)),
        "sideways": np.isin(notes["direction"], (2, 3)),
        "dot": notes["direction"] == DOT,
    }


def count_failures(scale: Scale, anchors: dict[str, float], levels: set[str], runs: int) -> dict[str, np.ndarray]:
    """Return for each pattern (people and simulated, observed and expected failures)."""
    counts = defaultdict(lambda: np.zeros((2, 2)))
    for seed, score in enumerate(score for score in scale.scores if score.play and score.level in levels):
        replay = read_play(score.play)
        if len(replay.recorded.targets) != len(replay.level.notes):  # it has chains, or was not finished
            continue
        name = min(anchors, key=lambda name: abs(anchors[name] - scale.abilities[score.person]))
        player = evolve(replay.player, name=name, left_handed=False)
        simulated = [ghostplay.play(replay.level, player=player, seed=seed * runs + run).result for run in range(runs)]
        patterns = patterns_of(replay.level.notes)
        for side, results in enumerate(([replay.recorded], simulated)):
            failed = np.mean([result.targets["judgement"] != Judgement.GOOD for result in results], axis=0)
            for pattern, is_member in patterns.items():
                counts[pattern][side] += failed[is_member].sum(), failed.mean() * is_member.sum()
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--held-out", action="store_true", help="use the levels that no player was fitted to")
    parser.add_argument("--runs", type=int, default=2)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    scale = scale_of(arguments.data)
    levels = set(split(arguments.data)[arguments.held_out])
    print("Pattern | People's failures | Cost to people | Cost to simulated players")
    for pattern, counts in count_failures(scale, scale.anchors(arguments.data), levels, arguments.runs).items():
        if max(counts[0]) >= FEWEST_FAILURES:
            people, simulated = counts[:, 0] / counts[:, 1]
            print(f"{pattern} | {counts[0, 0]:.0f} | {people:.1f} | {simulated:.1f}")


if __name__ == "__main__":
    main()
