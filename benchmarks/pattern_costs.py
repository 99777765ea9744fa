"""Compare how much more often people and simulated players fail each pattern than their other notes.

    python benchmarks/pattern_costs.py DATA [--held-out] [--readable] [--runs N]

See plays.py for the folder. Each human play is paired with the built-in player nearest in ability, on the same level.
A pattern's cost is its number of misses and bad cuts, divided by the number expected at each play's overall rate.
Intervals are 95%, from a paired bootstrap over people. Nothing links the anonymous plays, so each counts as one person.
"""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

import ghostplay
from abilities import Scale, fit_scale_to_data
from cli import make_parser, silence_warnings
from fit_players import READABLE_PACE, relative_pace
from ghostplay import Judgement
from plays import read_play, split_plays

HEADINGS_DEG = np.array([90, 270, 180, 0, 135, 45, 225, 315, np.nan])  # by cut direction
DOT = 8
MAX_SLIDER_GAP_S = 0.09  # closer notes are cut in one swing
MIN_FAILURES = 10  # observed or expected among people, for a pattern to be compared
RESAMPLES = 2000


def mark_patterns(notes: ghostplay.Table) -> dict[str, np.ndarray]:
    """Mark the notes that belong to each pattern."""
    gap_s = np.full(len(notes), np.inf)
    turn_deg = np.full(len(notes), np.nan)
    for colour in 0, 1:
        indices = np.flatnonzero(notes["colour"] == colour)
        gap_s[indices[1:]] = np.diff(notes["time_s"][indices])
        turn_deg[indices[1:]] = np.abs((np.diff(HEADINGS_DEG[notes["direction"][indices]]) + 180) % 360 - 180)
    is_swing = gap_s > MAX_SLIDER_GAP_S
    lanes_from_own_side = np.where(notes["colour"] == 0, notes["column"], 3 - notes["column"])
    return {
        "double directional within 0.25 s": is_swing & (turn_deg <= 45) & (gap_s < 0.25),
        "double directional in 0.25 to 0.5 s": (turn_deg <= 45) & (gap_s >= 0.25) & (gap_s < 0.5),
        "double directional in 0.5 to 1 s": (turn_deg <= 45) & (gap_s >= 0.5) & (gap_s < 1),
        "right angle within 0.5 s": is_swing & (turn_deg == 90) & (gap_s < 0.5),
        "swing within 0.17 s": is_swing & (gap_s < 0.17),
        "later note of a stack or slider": ~is_swing,
        "crossover to the far lane": lanes_from_own_side == 3,
        "top row": notes["row"] == 2,
        "face note": (notes["row"] == 1) & np.isin(notes["column"], (1, 2)),
        "diagonal": np.isin(notes["direction"], (4, 5, 6, 7)),
        "sideways": np.isin(notes["direction"], (2, 3)),
        "dot": notes["direction"] == DOT,
    }


def paired_plays(
    scale: Scale, abilities: dict[str, float], levels: set[str]
) -> Iterator[tuple[int, ghostplay.Replay, ghostplay.Player]]:
    """Yield each human play of these levels, with a seed and the built-in player nearest in ability."""
    for seed, score in enumerate(score for score in scale.scores if score.play and score.level in levels):
        replay = read_play(score.play)
        if len(replay.recorded.targets) != len(replay.level.notes):  # it has chains, or was not finished
            continue
        name = min(abilities, key=lambda name: abs(abilities[name] - scale.abilities[score.person]))
        yield seed, replay, evolve(replay.player, name=name, left_handed=False)


def count_failures(seed: int, replay: ghostplay.Replay, player: ghostplay.Player, runs: int) -> dict[str, np.ndarray]:
    """Count each pattern's failures in one play, as (person and player, observed and expected)."""
    simulated = [ghostplay.play(replay.level, player=player, seed=seed * runs + run).result for run in range(runs)]
    is_failed = np.array([result.targets["judgement"] != Judgement.GOOD for result in [replay.recorded, *simulated]])
    failures = np.array([is_failed[0], is_failed[1:].mean(axis=0)])  # (person and player, notes)
    return {
        pattern: np.column_stack([failures[:, is_member].sum(axis=1), failures.mean(axis=1) * is_member.sum()])
        for pattern, is_member in mark_patterns(replay.level.notes).items()
    }


def pooled_costs(counts: np.ndarray) -> np.ndarray:
    """Pool counts of the shape (..., plays, 2, 2) into the costs to people and to players, (..., 2)."""
    totals = counts.sum(axis=-3)
    return totals[..., 0] / totals[..., 1]


def format_interval(resampled: np.ndarray) -> str:
    """Format the 95% percentile interval of bootstrap resamples."""
    low, high = np.percentile(resampled, [2.5, 97.5])
    return f"{low:.1f} to {high:.1f}"


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--held-out", action="store_true", help="use the levels that no player was fitted to")
    parser.add_argument("--readable", action="store_true", help="leave out levels too fast for the player to read")
    parser.add_argument("--runs", type=int, default=2, help="the number of simulated runs for each human play")
    args = parser.parse_args()
    silence_warnings()
    scale = fit_scale_to_data(args.data)
    fitted, held_out = split_plays(args.data)
    levels = set(held_out if args.held_out else fitted)
    plays = [
        count_failures(seed, replay, player, args.runs)
        for seed, replay, player in paired_plays(scale, scale.player_abilities(args.data), levels)
        if not args.readable or relative_pace(player.name, replay.level) <= READABLE_PACE
    ]
    resamples = np.random.default_rng(0).integers(len(plays), size=(RESAMPLES, len(plays)))
    print(f"{len(plays)} plays")
    print("Pattern | People's failures | Cost to people | Cost to simulated players | Players minus people")
    for pattern in plays[0]:
        counts = np.array([play[pattern] for play in plays])
        observed, expected = counts[:, 0].sum(axis=0)
        if max(observed, expected) < MIN_FAILURES:
            continue
        people, simulated = pooled_costs(counts)
        resampled_people, resampled_simulated = pooled_costs(counts[resamples]).T
        people_cell = f"{people:.1f} ({format_interval(resampled_people)})"
        difference = format_interval(resampled_simulated - resampled_people)
        print(f"{pattern} | {observed:.0f} | {people_cell} | {simulated:.1f} | {difference}")


if __name__ == "__main__":
    main()
