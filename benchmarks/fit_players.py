"""Fit the built-in players to people of their ability, and print the settings for registry.yaml.

    python benchmarks/fit_players.py DATA [--rounds N]

See plays.py for the folder, and abilities.py for the scale. A player's aim is fitted so that they score what the scale
expects on the levels of up to five stars. Their swing size and lapses are fitted to their peers, the people of about
their ability, on the levels that those chose. Round after round, each setting moves by the gap. The fit starts from the
registry's settings. With no rounds it only compares, on the held-out levels too. The novice lies below the data, and is
not fitted.
"""

import argparse
import itertools
import logging
import multiprocessing
from pathlib import Path

import numpy as np
import yaml
from attrs import evolve, frozen

import ghostplay
from abilities import Scale, scale_of
from ghostplay import Judgement
from plays import read_play, split

ABILITY_RANGE = 0.35  # people this near a player's ability count as their peers, in logits
MOST_STARS = 5.0  # of the levels that every player but the novice can read
RUNS_PER_ROUND = 30  # at least, for each player and comparison


@frozen
class Lever:
    """A setting that is multiplied each round by a power of the ratio of a measure's target to its value."""

    measure: str
    power: float
    floor: float  # added to both sides, so that tiny measures move nothing
    bounds: tuple[float, float]


LEVERS = {
    "aim_spread_m": Lever("lost on easy levels", 1.2, 0.001, (0.001, 0.2)),
    "swing_size": Lever("swing loss", -0.15, 0.001, (0.5, 3.5)),
    "lapses": Lever("failed", 0.8, 0.0003, (0.05, 20)),
}


def measures_of(result: ghostplay.Result) -> dict[str, float]:
    """Measure a play. A good cut's points, but for those of its distance from the centre, are its swing's."""
    distances_m = result.measures["aim_m"]
    centre_losses = 15 / 115 * (distances_m / 0.3).clip(max=1)
    return {
        "swing loss": max(np.nanmean(1 - result.target_scores - centre_losses), 0),
        "failed": np.mean(result.targets["judgement"] != Judgement.GOOD),
        "lost": 1 - result.accuracy,
    }


def summary_of(plays: list[dict[str, float]]) -> dict[str, float]:
    """Take each measure's interquartile mean, so that one level that is beyond a player does not decide the fit."""
    columns = {name: np.sort([play[name] for play in plays]) for name in plays[0]}
    cut = len(plays) // 4
    return {name: float(values[cut : len(values) - cut].mean()) for name, values in columns.items()}


def simulate(level, person, player, settings, seed):
    """Have a player meet a level as the person did, at their height."""
    run = ghostplay.play(level, player=evolve(person, name=player), seed=seed, settings={"planner": settings})
    return measures_of(run.result)


@frozen
class Targets:
    """What one player should do, and on which levels."""

    peers: list[ghostplay.Replay]
    easy_plays: list[ghostplay.Replay]  # one of each easy level
    measures: dict[str, float]

    @staticmethod
    def of(scale: Scale, ability: float, levels) -> "Targets":
        scores = [score for score in scale.scores if score.play and score.level in levels]
        is_peer = [abs(scale.abilities[score.person] - ability) <= ABILITY_RANGE for score in scores]
        peers = [read_play(score.play) for score in itertools.compress(scores, is_peer)]
        easy = {score.level: score for score in scores if score.stars <= MOST_STARS}.values()
        expected = summary_of([{"lost on easy levels": 1 - scale.accuracy(ability, score.stars)} for score in easy])
        measures = summary_of([measures_of(peer.recorded) for peer in peers]) | expected
        return Targets(peers, [read_play(score.play) for score in easy], measures)


def compare(pool, player, targets, settings, round_number):
    """Measure a player, and print that beside their targets."""

    def measured(plays):
        plays = plays * -(-RUNS_PER_ROUND // len(plays))
        jobs = [
            (play.level, play.player, player, settings, 1000 * round_number + run) for run, play in enumerate(plays)
        ]
        return summary_of(pool.starmap(simulate, jobs, 1))

    simulated = measured(targets.peers) | {"lost on easy levels": measured(targets.easy_plays)["lost"]}
    cells = (f"{name} {targets.measures[name]:.4f}/{simulated[name]:.4f}" for name in simulated)
    print(f"# {player:8}{len(targets.peers):3} peers", *cells, sep="  ", flush=True)
    return simulated


def adjusted(settings, targets, simulated, step_size):
    moved = {}
    for name, lever in LEVERS.items():
        ratio = (targets[lever.measure] + lever.floor) / (simulated[lever.measure] + lever.floor)
        value = settings[name] * np.clip(ratio ** (lever.power * step_size), 0.5, 2)
        moved[name] = float(f"{np.clip(value, *lever.bounds):.3g}")
    return moved


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--rounds", type=int, default=6)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    scale = scale_of(arguments.data)
    anchors = scale.anchors(arguments.data)
    fitted_levels, held_out_levels = split(arguments.data)
    targets = {player: Targets.of(scale, ability, fitted_levels) for player, ability in anchors.items()}
    settings = {
        player: {name: getattr(ghostplay.component("generator", player=player), name) for name in LEVERS}
        for player in anchors
    }
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for number in range(arguments.rounds):
            print(f"# round {number + 1}, target/simulated")
            step_size = 1 if 2 * number < arguments.rounds else 0.5  # smaller steps average out the luck
            for player in anchors:
                simulated = compare(pool, player, targets[player], settings[player], number)
                settings[player] = adjusted(settings[player], targets[player].measures, simulated, step_size)
        if not arguments.rounds:
            for name, levels in ("fitted", fitted_levels), ("held-out", held_out_levels):
                print(f"# {name} levels, target/simulated")
                for player, ability in anchors.items():
                    compare(pool, player, Targets.of(scale, ability, levels), settings[player], 0)
    print(yaml.safe_dump(settings, sort_keys=False, default_flow_style=None))


if __name__ == "__main__":
    main()
