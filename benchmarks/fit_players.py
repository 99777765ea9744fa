"""Fit the built-in players to people of their ability, and print the settings for registry.yaml.

    python benchmarks/fit_players.py DATA [--rounds N]

See plays.py for the folder, and abilities.py for the scale. There are two kinds of target, both on levels that the
player can read: what their peers, the people of about their ability, did; and the accuracy that the scale expects on
easy community levels. Round after round, each setting moves by the gaps, and settles between them. The fit starts from
the registry's settings. With no rounds it only compares, on the held-out levels too. The novice lies below the data,
and is not fitted.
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
from abilities import Scale, scale_of, stars_of
from ghostplay import Judgement
from plays import read_play, split

ABILITY_RANGE = 0.5  # people this near a player's ability count as their peers, in logits
MOST_STARS = 5.0  # of an easy level
# The most notes a second that a player reads with ease, and at all, as fractions of their reading speed.
EASY_PACE, READABLE_PACE = 0.5, 0.75
MAP_STEP = 8  # one map in so many is fitted to, and another is held out
RUNS_PER_ROUND = 30  # at least, for each player and comparison


@frozen
class Lever:
    """A setting that is multiplied each round by powers of the ratios of measures' targets to their values."""

    powers: dict[str, float]  # by measure
    bounds: tuple[float, float]


LEVERS = {
    "aim_spread_m": Lever({"aim": 0.6, "lost on easy levels": 1.0}, (0.001, 0.2)),
    "swing_size": Lever({"swing loss": -0.15}, (0.5, 3.5)),
    "lapses": Lever({"failed": 0.4, "lost on easy levels": 1.2}, (0.05, 20)),
}
FLOOR = 0.001  # added to both sides of a ratio, so that tiny measures move nothing


def measures_of(result: ghostplay.Result) -> dict[str, float]:
    """Measure a play. A good cut's points, but for those of its distance from the centre, are its swing's."""
    distances_m = result.measures["aim_m"]
    centre_losses = 15 / 115 * (distances_m / 0.3).clip(max=1)
    return {
        "aim": np.nanmean(distances_m),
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


def rated_levels(data: Path, *, held_out: bool) -> list[tuple[ghostplay.Level, float]]:
    """List the playable Standard levels of a sample of the community maps, each with its stars."""
    maps = sorted((data / "maps").iterdir())[held_out::MAP_STEP]
    levels = [level for map in maps for level in ghostplay.read_levels(map).levels]
    return [(level, stars_of(level)) for level in levels if level.series == "Standard" and not level.skipped]


def pace_for(player: str, level: ghostplay.Level) -> float:
    """Return a level's notes a second, as a fraction of the player's reading speed."""
    notes_per_s = len(level.notes) / max(level.last_s - level.first_s, 1)
    return notes_per_s / ghostplay.component("generator", player=player).reading_per_s


@frozen
class Targets:
    """What one player should do, and on which levels."""

    peers: list[ghostplay.Replay]
    easy_levels: list[ghostplay.Level]
    measures: dict[str, float]

    @staticmethod
    def of(player: str, ability: float, scale: Scale, played_levels, rated) -> "Targets":
        scores = [score for score in scale.scores if score.play and score.level in played_levels]
        is_peer = [abs(scale.abilities[score.person] - ability) <= ABILITY_RANGE for score in scores]
        peers = [read_play(score.play) for score in itertools.compress(scores, is_peer)]
        # Of those who try a level that is too quick for them, only the luckiest finish and upload it.
        peers = [peer for peer in peers if pace_for(player, peer.level) <= READABLE_PACE]
        easy = [
            (level, stars) for level, stars in rated if stars <= MOST_STARS and pace_for(player, level) <= EASY_PACE
        ]
        easy = easy[:RUNS_PER_ROUND]
        expected = summary_of([{"lost on easy levels": 1 - scale.accuracy(ability, stars)} for _, stars in easy])
        measures = summary_of([measures_of(peer.recorded) for peer in peers]) | expected
        return Targets(peers, [level for level, _ in easy], measures)


def compare(pool, player, targets, settings, round_number):
    """Measure a player, and print that beside their targets."""

    def measured(pairs):
        pairs = pairs * -(-RUNS_PER_ROUND // len(pairs))
        jobs = [(*pair, player, settings, 1000 * round_number + run) for run, pair in enumerate(pairs)]
        return summary_of(pool.starmap(simulate, jobs, 1))

    simulated = measured([(peer.level, peer.player) for peer in targets.peers])
    on_easy_levels = measured([(level, ghostplay.Player(player)) for level in targets.easy_levels])
    simulated["lost on easy levels"] = on_easy_levels["lost"]
    cells = (f"{name} {targets.measures[name]:.4f}/{simulated[name]:.4f}" for name in simulated)
    print(f"# {player:8}{len(targets.peers):3} peers", *cells, sep="  ", flush=True)
    return simulated


def adjusted(settings, targets, simulated, step_size):
    moved = {}
    for name, lever in LEVERS.items():
        ratios = [(targets[measure] + FLOOR) / (simulated[measure] + FLOOR) for measure in lever.powers]
        factor = np.prod(np.power(ratios, [*lever.powers.values()]))
        value = settings[name] * np.clip(factor**step_size, 0.5, 2)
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

    def targets_of(*, held_out):
        played_levels = split(arguments.data)[held_out]
        rated = rated_levels(arguments.data, held_out=held_out)
        return {player: Targets.of(player, ability, scale, played_levels, rated) for player, ability in anchors.items()}

    targets = targets_of(held_out=False)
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
            for name, wanted in ("fitted", targets), ("held-out", targets_of(held_out=True)):
                print(f"# {name} levels, target/simulated")
                for player in anchors:
                    compare(pool, player, wanted[player], settings[player], 0)
    print(yaml.safe_dump(settings, sort_keys=False, default_flow_style=None))


if __name__ == "__main__":
    main()
