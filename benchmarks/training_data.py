"""Make the dataset behind the shipped weights, and the built-in players' exemplars.

    python benchmarks/training_data.py DATA [--out out/plays] [--exemplars FOLDER]

See plays.py and demand_data.py for the folder; replays.tsv gives each `replay` its `player`. The clips that test the
planner are held out here too, as is everyone with several plays, who test cloning across songs.
"""

import argparse
import itertools
import os
import tempfile
from collections import Counter
from pathlib import Path

import demand_data
import ghostplay
from plays import beat_saber, rows, split

PLAYERS = ("novice", "casual", "skilled", "expert", "elite")
EXEMPLARS_ARM = 0.3  # fuller swings than the planner's usual ones, as the network makes them smaller
# The learned player's errors are added afterwards, so it learns from players who read every note.
FLUENT = {"planner": {"reading_per_s": 1000, "confusion": 0, "parity_habit": 0}}
HASH_DIGITS = 6  # all that a leaderboard's name has


def add_people(data, out, workers):
    replays, maps = rows(data / "replays.tsv"), data / "maps"
    plays_by = Counter(row["player"] for row in replays)
    held_out = [*itertools.chain(*split(data)[1].values())]
    held_out += [data / "replays" / row["replay"] for row in replays if plays_by[row["player"]] > 1]
    ghostplay.build_dataset(held_out, out, maps=maps, mirror=True, hold_out=True, workers=workers)
    return ghostplay.build_dataset([data / "clips", data / "replays"], out, maps=maps, mirror=True, workers=workers)


def add_ranked(data, dataset, workers):
    """Plays of the leaderboards' modern levels. They get new hashes, so those of held-out maps are left out here."""
    kept_out = {play.map[:HASH_DIGITS].lower() for play in dataset.plays() if play.split != "train"}
    with tempfile.TemporaryDirectory() as scratch:
        demand_data.convert(data, Path(scratch))
        maps = [one for one in sorted(Path(scratch, "maps").iterdir()) if one.name[:HASH_DIGITS] not in kept_out]
        return ghostplay.synth_dataset(
            maps, dataset.folder, people=130, plays_each=1, seed=1, workers=workers, settings=FLUENT
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=Path("out/plays"))
    parser.add_argument("--exemplars", type=Path, help="make only these, in this folder")
    arguments = parser.parse_args()
    data, workers = arguments.data, os.cpu_count()
    if arguments.exemplars:
        settings = {"planner": FLUENT["planner"] | {"arm": EXEMPLARS_ARM, "style_spread": 0}}
        options = {"players": PLAYERS, "level": "Standard/Expert", "settings": settings}
        ghostplay.synth_dataset(beat_saber().example, arguments.exemplars, **options)
        return
    add_people(data, arguments.out, workers)
    dataset = ghostplay.synth_dataset(
        data / "maps", arguments.out, people=260, plays_each=2, workers=workers, settings=FLUENT
    )
    print(add_ranked(data, dataset, workers).summary())


if __name__ == "__main__":
    main()
