"""How well the learned player plays whole songs on maps that it never trained on.

    python benchmarks/learned.py DATA DATASET [--part rules|paper|people|body]... [--weights FILE] [--out DIR]

DATA has maps/ and clips/, and DATASET is what training_data.py made of it. The exemplars are the built-in players',
which are synthetic. The parts are:

    rules   the novice and the elite by the game's rules, as shipped and by the paper's recipe
    paper   Q1 and Q2, by TorchSaber
    people  Q1's percentile, on the held-out levels that five or more people played
    body    Q5, by the game's rules: with a body that the generator sees, and with one that it does not
"""

import argparse
import logging
import sys
from pathlib import Path

import numpy as np

import ghostplay
from demand_data import write_table
from figures import Figure, report
from plays import beat_saber, read_play, split

PAPER = Path(__file__).parents[1] / "examples" / "paper"


def run(arguments, name, config, **changes):
    ccm = {"weights": arguments.weights} if arguments.weights else {}
    held_out = {"maps": [arguments.data / "maps"], "held_out_of": arguments.dataset, "settings": {"ccm": ccm}}
    return ghostplay.run_experiment(config, arguments.out / name, changes=held_out | changes, workers=arguments.workers)


def by_rules(arguments):
    config = {"levels": ["Standard/Hard", "Standard/Expert"], "players": ["novice", "elite"], "generator": "ccm"}
    for name, preset in ("ours", None), ("paper", "robo-saber"):
        (found,) = run(arguments, f"rules-{name}", config, preset=preset, simulator="rules").summary["variants"]
        novice, elite = (found["by_player"][player]["mean"] for player in config["players"])
        least = (0.9, 0.95, 0.15) if preset is None else (-np.inf,) * 3
        yield Figure(f"{name}, {found['count']} levels: the elite's accuracy", elite, least[0])
        yield Figure("  the elite's share of levels passed", found["passes_by_player"]["elite"], least[1])
        yield Figure("  the elite's lead over the novice", elite - novice, least[2])
        yield Figure("  the novice's share of levels passed", found["passes_by_player"]["novice"])


def by_torchsaber(arguments):
    likeliest, chosen = run(arguments, "q2", PAPER / "q2.yaml").summary["variants"]
    for label, variant in ("argmax", likeliest), ("best of 32", chosen):
        for level, found in variant["by_level"].items():
            yield Figure(f"TorchSaber, {label}, {found['count']} of {level}", found["mean"])
    yield Figure("gain of best of 32 over argmax", chosen["change"]["mean"], low=0)
    yield Figure("Wilcoxon's p", chosen["change"]["p"], high=0.005)


def among_people(arguments):
    """Each level is rebuilt from a right-handed play of it, so it has no walls."""
    sources, lines = [], []
    for key, clips in split(arguments.data)[1].items():
        replays, hash = [read_play(clip) for clip in clips], beat_saber().describe_replay(clips[0]).map_hash.upper()
        level = next(one.level for one in replays if not one.player.left_handed)
        sources.append(ghostplay.LevelSet(path=clips[0], title=key, hash=hash, levels=(level,)))
        lines += [(clip.stem, hash, level.id, one.recorded.accuracy) for clip, one in zip(clips, replays, strict=True)]
    arguments.out.mkdir(parents=True, exist_ok=True)
    write_table(table := arguments.out / "people.csv", ("player", "map_hash", "level", "accuracy"), lines)
    changes = {"maps": sources, "held_out_of": None, "levels": [], "simulator": "rules", "scores": table}
    (found,) = run(arguments, "q1", PAPER / "q1.yaml", **changes).summary["variants"]
    percentile = found["percentiles"]["elite"]
    yield Figure(f"the elite's percentile among people, on {percentile['count']} levels", percentile["mean"])
    yield Figure("  its standard error", percentile["error"])


def with_a_body(arguments):
    levels = [f"Standard/{name}" for name in ("Normal", "Hard", "Expert")]
    config = {"levels": levels, "players": ["elite"], "generator": "ccm", "tracker": "phc"}
    seen, unseen = run(arguments, "body", config, sweep={"settings.ccm.sees_body": [True, False]}).summary["variants"]
    for label, found, least in ("that it sees", seen, 0.8), ("that it does not see", unseen, -np.inf):
        yield Figure(f"with a body {label}: share of {found['count']} levels passed", found["pass_rate"], least)
        yield Figure("  accuracy", found["mean"])


PARTS = {"rules": by_rules, "paper": by_torchsaber, "people": among_people, "body": with_a_body}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("dataset", type=Path)
    parser.add_argument("--part", action="append", choices=list(PARTS))
    parser.add_argument("--weights", type=Path)
    parser.add_argument("--out", type=Path, default=Path("out"))
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    return report(figure for part in arguments.part or PARTS for figure in PARTS[part](arguments))


if __name__ == "__main__":
    sys.exit(main())
