"""Fit the built-in players to people of their ability, and print the settings for registry.yaml.

    python benchmarks/fit_players.py DATA [--rounds N]

See plays.py for the folder, and abilities.py for the scale of ability. There are two kinds of target, both on levels
that the player can read: the results of their peers, the people of about their ability; and the accuracy that the scale
predicts on easy community levels. The fit starts from the registry's settings. Each round multiplies each setting by a
power of target / simulated, so it settles on a compromise between its targets.

With `--rounds 0` it only compares, on the held-out levels too. The novice is weaker than anyone in the data, and is not
fitted.
"""

import math
from pathlib import Path

import numpy as np
import yaml
from attrs import evolve, frozen

import ghostplay
from abilities import Scale, fit_scale_to_data, rate_level
from cli import add_workers_flag, make_parser, make_pool, silence_warnings
from ghostplay import Judgement
from plays import read_play, split_plays

PEER_ABILITY_RANGE = 0.5  # in logits, on either side of the player's ability
MAX_EASY_STARS = 5.0
# The highest NPS that a player reads easily, and at all, as fractions of their reading speed.
EASY_PACE = 0.5
READABLE_PACE = 0.75
MAP_STRIDE = 8  # of every eight maps, one is fitted to and one is held out
MIN_RUNS_PER_ROUND = 30  # for each player and comparison
RATIO_SMOOTHING = 0.001  # added to both sides of a ratio, so that tiny metrics move nothing


@frozen
class UpdateRule:
    """How a setting changes: it is multiplied by target / simulated of each metric, raised to an exponent."""

    exponents: dict[str, float]  # by metric
    bounds: tuple[float, float]


UPDATE_RULES = {
    "aim_spread_m": UpdateRule({"aim": 0.6, "lost on easy levels": 1.0}, (0.001, 0.2)),
    "swing_size": UpdateRule({"swing loss": -0.15}, (0.5, 3.5)),
    "lapses": UpdateRule({"failed": 0.4, "lost on easy levels": 1.2}, (0.05, 20)),
}


def play_metrics(result: ghostplay.Result) -> dict[str, float]:
    """Measure a play. The swing loss is the points that good cuts lose, except for distance from the centre."""
    distances_m = result.measures["aim_m"]
    centre_losses = 15 / 115 * (distances_m / 0.3).clip(max=1)  # 15 of a cut's 115 points, all lost at 0.3 m
    return {
        "aim": np.nanmean(distances_m),
        "swing loss": max(np.nanmean(1 - result.target_scores - centre_losses), 0),
        "failed": np.mean(result.targets["judgement"] != Judgement.GOOD),
        "lost": 1 - result.accuracy,
    }


def interquartile_means(plays: list[dict[str, float]]) -> dict[str, float]:
    """Average the middle half of each metric, so that one level that is too hard does not decide the fit."""
    columns = {name: np.sort([play[name] for play in plays]) for name in plays[0]}
    trimmed = len(plays) // 4
    return {name: float(values[trimmed : len(values) - trimmed].mean()) for name, values in columns.items()}


def simulate(level, person, player, settings, seed):
    """Play a level as a built-in player with a person's height, and return the metrics."""
    run = ghostplay.play(level, player=evolve(person, name=player), seed=seed, settings={"planner": settings})
    return play_metrics(run.result)


def rate_community_levels(data: Path, *, held_out: bool) -> list[tuple[ghostplay.Level, float]]:
    """List the playable Standard levels of a sample of the community maps, each with its stars."""
    first = 1 if held_out else 0
    paths = sorted((data / "maps").iterdir())[first::MAP_STRIDE]
    levels = [level for path in paths for level in ghostplay.read_levels(path).levels]
    return [(level, rate_level(level)) for level in levels if level.series == "Standard" and not level.skipped]


def relative_pace(player: str, level: ghostplay.Level) -> float:
    """Return a level's NPS as a fraction of the player's reading speed."""
    notes_per_s = len(level.notes) / max(level.last_s - level.first_s, 1)
    return notes_per_s / ghostplay.component("generator", player=player).reading_per_s


@frozen
class Targets:
    """The metrics that one player should reach, and the levels on which they are measured."""

    peers: list[ghostplay.Replay]
    easy_levels: list[ghostplay.Level]
    metrics: dict[str, float]


def make_targets(player: str, ability: float, scale: Scale, played_levels, rated_levels) -> Targets:
    """Find a player's peers on `played_levels`, and their easy levels among `rated_levels`."""
    scores = [score for score in scale.scores if score.play and score.level in played_levels]
    peer_scores = [score for score in scores if abs(scale.abilities[score.person] - ability) <= PEER_ABILITY_RANGE]
    peers = [read_play(score.play) for score in peer_scores]
    # Survivorship bias: on a level that is too fast for them, people finish and upload only their best attempts.
    peers = [peer for peer in peers if relative_pace(player, peer.level) <= READABLE_PACE]
    easy = [
        (level, stars)
        for level, stars in rated_levels
        if stars <= MAX_EASY_STARS and relative_pace(player, level) <= EASY_PACE
    ][:MIN_RUNS_PER_ROUND]
    metrics = interquartile_means([play_metrics(peer.recorded) for peer in peers])
    metrics |= interquartile_means(
        [{"lost on easy levels": 1 - scale.expected_accuracy(ability, stars)} for _, stars in easy]
    )
    return Targets(peers, [level for level, _ in easy], metrics)


def compare(pool, player, targets, settings, round_index):
    """Simulate a player, print their metrics beside the targets, and return the metrics."""

    def measure(levels_and_people):
        repeated = levels_and_people * math.ceil(MIN_RUNS_PER_ROUND / len(levels_and_people))
        jobs = [
            (level, person, player, settings, 1000 * round_index + run) for run, (level, person) in enumerate(repeated)
        ]
        return interquartile_means(pool.starmap(simulate, jobs, chunksize=1))

    simulated = measure([(peer.level, peer.player) for peer in targets.peers])
    on_easy_levels = measure([(level, ghostplay.Player(player)) for level in targets.easy_levels])
    simulated["lost on easy levels"] = on_easy_levels["lost"]
    cells = (f"{name} {targets.metrics[name]:.4f}/{simulated[name]:.4f}" for name in simulated)
    print(f"# {player:8}{len(targets.peers):3} peers", *cells, sep="  ", flush=True)
    return simulated


def update_settings(settings, targets, simulated, step_size):
    """Apply each update rule once. A setting changes by at most a factor of two."""
    updated = {}
    for name, rule in UPDATE_RULES.items():
        ratios = [
            (targets[metric] + RATIO_SMOOTHING) / (simulated[metric] + RATIO_SMOOTHING) for metric in rule.exponents
        ]
        factor = np.prod(np.power(ratios, list(rule.exponents.values())))
        value = settings[name] * np.clip(factor**step_size, 0.5, 2)
        updated[name] = float(f"{np.clip(value, *rule.bounds):.3g}")
    return updated


def main():
    """Fit the players, or only compare them with their targets."""
    parser = make_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=6, help="the number of updates; 0 only compares")
    add_workers_flag(parser)
    args = parser.parse_args()
    silence_warnings()
    scale = fit_scale_to_data(args.data)
    abilities = scale.player_abilities(args.data)
    fitted_levels, held_out_levels = split_plays(args.data)

    def targets_by_player(*, held_out):
        played = held_out_levels if held_out else fitted_levels
        rated = rate_community_levels(args.data, held_out=held_out)
        return {player: make_targets(player, ability, scale, played, rated) for player, ability in abilities.items()}

    targets = targets_by_player(held_out=False)
    settings = {
        player: {name: getattr(ghostplay.component("generator", player=player), name) for name in UPDATE_RULES}
        for player in abilities
    }
    with make_pool(args.workers) as pool:
        for round_index in range(args.rounds):
            print(f"# round {round_index + 1}, target/simulated")
            step_size = 1 if 2 * round_index < args.rounds else 0.5  # smaller steps average out the sampling noise
            for player in abilities:
                simulated = compare(pool, player, targets[player], settings[player], round_index)
                settings[player] = update_settings(settings[player], targets[player].metrics, simulated, step_size)
        if not args.rounds:
            for name, split_targets in ("fitted", targets), ("held-out", targets_by_player(held_out=True)):
                print(f"# {name} levels, target/simulated")
                for player in abilities:
                    compare(pool, player, split_targets[player], settings[player], 0)
    print(yaml.safe_dump(settings, sort_keys=False, default_flow_style=None))


if __name__ == "__main__":
    main()
