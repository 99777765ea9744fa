"""Fit the built-in players to human plays, and print the settings for registry.yaml.

    python benchmarks/fit_players.py DATA [--rounds N]

See plays.py for the folder. Each human play is paired with the built-in player of its band, on the same level. Round
after round, each setting moves by the gap between the human cuts and the simulated ones. The fit starts from the
registry's present settings; with no rounds it only compares, and on the held-out levels too.
"""

import argparse
import logging
import multiprocessing
from pathlib import Path

import numpy as np
import yaml
from attrs import evolve

import ghostplay
from ghostplay import Judgement
from plays import beat_saber, read_play, split

BANDS = {"novice": 0.0, "casual": 0.82, "skilled": 0.88, "expert": 0.93, "elite": 0.96}  # from this share of points
# The measure that each setting follows, by what power of its ratio, with what added to both sides, within which bounds.
LEVERS = {
    "aim_spread_m": ("distance_m", 1.0, 0.001, (0.001, 0.2)),
    "swing_size": ("swing loss", -0.15, 0.001, (0.5, 3.5)),
    "lapses": ("failed", 0.8, 0.0003, (0.05, 20)),
}
FEWEST_RUNS, MOST_PLAYS = 20, 30  # for each player in a round


def measures(result):
    """A play's means. A good cut's points, but for those of its distance from the centre, are its swing's."""
    is_good, distances_m = result.targets["judgement"] == Judgement.GOOD, result.measures["aim_m"]
    centre_losses = 15 / 115 * (distances_m / 0.3).clip(max=1)
    return {
        "distance_m": np.nanmean(distances_m),
        "swing loss": max(np.nanmean(1 - result.target_scores - centre_losses), 0),
        "failed": 1 - is_good.mean(),
        "share": result.target_scores.mean(),
    }


def simulated(play, player, settings, seed):
    """The player meets the level as the person did, at their height."""
    level, person = play
    return measures(
        ghostplay.play(level, player=evolve(person, name=player), seed=seed, settings={"planner": settings}).result
    )


def banded(levels):
    """For each player, the levels of their band's plays, each with the person's measures."""
    bands = {player: [] for player in BANDS}
    for play in (
        play for plays in levels.values() for play in plays if not beat_saber().describe_replay(play).irregular
    ):
        human = measures((replay := read_play(play)).recorded)
        bands[[name for name, least in BANDS.items() if human["share"] >= least][-1]].append(
            ((replay.level, replay.player), human)
        )
    return {player: plays for player, plays in bands.items() if plays}


def compared(pool, player, plays, settings, number):
    """The band's mean measures, and the player's on its levels."""
    rng = np.random.default_rng(number)
    chosen = np.resize(rng.permutation(len(plays)), np.clip(len(plays), FEWEST_RUNS, MOST_PLAYS))
    ghosts = pool.starmap(
        simulated, [(plays[n][0], player, settings, 1000 * number + run) for run, n in enumerate(chosen)], 1
    )
    sides = [human for _, human in plays], ghosts
    human, ghost = ({name: np.mean([one[name] for one in side]) for name in side[0]} for side in sides)
    print(
        f"# {player:8}{len(plays):3} plays",
        *(f"{name} {human[name]:.4f}/{ghost[name]:.4f}" for name in human),
        flush=True,
    )
    return human, ghost


def moved(settings, human, ghost, step):
    def value(setting, measure, power, floor, bounds):
        ratio = ((human[measure] + floor) / (ghost[measure] + floor)) ** (power * step)
        return float(f"{np.clip(settings[setting] * np.clip(ratio, 0.5, 2), *bounds):.3g}")

    return {setting: value(setting, *lever) for setting, lever in LEVERS.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--rounds", type=int, default=8)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    fitted, held_out = map(banded, split(arguments.data))
    players = {
        player: {name: getattr(ghostplay.component("generator", player=player), name) for name in LEVERS}
        for player in BANDS
    }
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for number in range(arguments.rounds):
            print(f"# round {number + 1}, human/simulated")
            step = 1 if 2 * number < arguments.rounds else 0.5  # smaller steps average out the luck
            for player, plays in fitted.items():
                players[player] = moved(players[player], *compared(pool, player, plays, players[player], number), step)
        for name, bands in () if arguments.rounds else (("fitted", fitted), ("held-out", held_out)):
            print(f"# {name} levels, human/simulated")
            for player, plays in bands.items():
                compared(pool, player, plays, players[player], 0)
    print(yaml.safe_dump(players, sort_keys=False, default_flow_style=None))


if __name__ == "__main__":
    main()
