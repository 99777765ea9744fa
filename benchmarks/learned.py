"""Measure how well the learned player plays whole songs, on maps that it was not trained on.

    python benchmarks/learned.py DATA DATASET [--part rules|paper|people|body]... [--weights FILE] [--out DIR]

DATA has maps/ and clips/, and DATASET is what training_data.py made from it. The exemplars are the built-in players',
which are synthetic. Q1, Q2 and Q5 are experiments of the Robo-Saber paper. The parts are:

    rules   the novice and the elite, scored by the game's rules, with the shipped settings and with the paper's
    paper   Q1 and Q2, scored by TorchSaber
    people  Q1's percentile among people, on the held-out levels that five or more people played
    body    Q5, scored by the game's rules: with a physical body that the generator sees, and with one that it does not
"""

import sys
from pathlib import Path

import ghostplay
from cli import add_part_flag, add_workers_flag, make_parser, silence_warnings
from demand_data import SCORE_COLUMNS, write_csv
from figures import NO_MIN, Figure, report
from plays import beat_saber, read_play, split_plays

PAPER_CONFIGS = Path(__file__).parents[1] / "examples" / "paper"


def run_experiment(args, name, config, **changes):
    """Run an experiment on the held-out maps, and return the summary of each variant."""
    ccm_settings = {"weights": args.weights} if args.weights else {}
    defaults = {"maps": [args.data / "maps"], "held_out_of": args.dataset, "settings": {"ccm": ccm_settings}}
    result = ghostplay.run_experiment(config, args.out / name, changes=defaults | changes, workers=args.workers)
    return result.summary["variants"]


def measure_by_rules(args):
    """Score the novice and the elite by the game's rules."""
    config = {"levels": ["Standard/Hard", "Standard/Expert"], "players": ["novice", "elite"], "generator": "ccm"}
    for name, preset in ("ours", None), ("paper", "robo-saber"):
        (variant,) = run_experiment(args, f"rules-{name}", config, preset=preset, simulator="rules")
        novice = variant["by_player"]["novice"]["mean"]
        elite = variant["by_player"]["elite"]["mean"]
        pass_rates = variant["passes_by_player"]
        has_targets = preset is None
        yield Figure(f"{name}, {variant['count']} levels: the elite's accuracy", elite, 0.9 if has_targets else NO_MIN)
        yield Figure("  the elite's pass rate", pass_rates["elite"], 0.95 if has_targets else NO_MIN)
        yield Figure("  the elite's lead over the novice", elite - novice, 0.15 if has_targets else NO_MIN)
        yield Figure("  the novice's pass rate", pass_rates["novice"])


def measure_by_torchsaber(args):
    """Compare the most likely motion with the best of 32 samples."""
    argmax, best_of_32 = run_experiment(args, "q2", PAPER_CONFIGS / "q2.yaml")
    for label, variant in ("argmax", argmax), ("best of 32", best_of_32):
        for level, summary in variant["by_level"].items():
            yield Figure(f"TorchSaber, {label}, {summary['count']} of {level}", summary["mean"])
    yield Figure("gain of best of 32 over argmax", best_of_32["change"]["mean"], low=0)
    yield Figure("Wilcoxon's p", best_of_32["change"]["p"], high=0.005)


def measure_among_people(args):
    """Rank the elite among people. Each level is rebuilt from a right-handed play of it, so it has no walls."""
    maps = []
    scores = []
    _, held_out = split_plays(args.data)
    for key, clips in held_out.items():
        replays = {clip: read_play(clip) for clip in clips}
        map_hash = beat_saber().describe_replay(clips[0]).map_hash.upper()
        level = next(replay.level for replay in replays.values() if not replay.player.left_handed)
        maps.append(ghostplay.LevelSet(path=clips[0], title=key, hash=map_hash, levels=(level,)))
        scores += [(clip.stem, map_hash, level.id, replay.recorded.accuracy) for clip, replay in replays.items()]
    args.out.mkdir(parents=True, exist_ok=True)
    table = args.out / "people.csv"
    write_csv(table, SCORE_COLUMNS, scores)
    changes = {"maps": maps, "held_out_of": None, "levels": [], "simulator": "rules", "scores": table}
    (variant,) = run_experiment(args, "q1", PAPER_CONFIGS / "q1.yaml", **changes)
    percentile = variant["percentiles"]["elite"]
    yield Figure(f"the elite's percentile among people, on {percentile['count']} levels", percentile["mean"])
    yield Figure("  its standard error", percentile["error"])


def measure_with_body(args):
    """Play with a physical body, with and without feeding its pose back to the generator."""
    levels = [f"Standard/{name}" for name in ("Normal", "Hard", "Expert")]
    config = {"levels": levels, "players": ["elite"], "generator": "ccm", "tracker": "phc"}
    seen, unseen = run_experiment(args, "body", config, sweep={"settings.ccm.sees_body": [True, False]})
    for label, variant, min_pass_rate in ("that it sees", seen, 0.8), ("that it does not see", unseen, NO_MIN):
        yield Figure(
            f"with a body {label}: pass rate on {variant['count']} levels", variant["pass_rate"], min_pass_rate
        )
        yield Figure("  accuracy", variant["mean"])


PARTS = {
    "rules": measure_by_rules,
    "paper": measure_by_torchsaber,
    "people": measure_among_people,
    "body": measure_with_body,
}


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("dataset", type=Path, help="the dataset whose held-out maps are played")
    add_part_flag(parser, PARTS)
    parser.add_argument("--weights", type=Path, help="the learned player's weights (default: the shipped ones)")
    parser.add_argument("--out", type=Path, default=Path("out"), help="the folder for the experiments' results")
    add_workers_flag(parser, default=2)
    args = parser.parse_args()
    silence_warnings()
    return report(figure for part in args.part or PARTS for figure in PARTS[part](args))


if __name__ == "__main__":
    sys.exit(main())
