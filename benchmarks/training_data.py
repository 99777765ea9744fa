"""Make the dataset behind the shipped weights.

    python benchmarks/training_data.py DATA [--out out/plays]

See plays.py for the folder; it also has maps/, and replays.tsv gives each `replay` its `player`. The clips that test
the planner are held out here too, as is everyone with several plays, who test cloning across songs.
"""

import argparse
import itertools
import sys
from collections import Counter
from pathlib import Path

from ghostplay._cli.main import main as ghostplay
from plays import rows, split


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=Path("out/plays"))
    arguments = parser.parse_args()
    data, replays = arguments.data, rows(arguments.data / "replays.tsv")
    plays_by = Counter(row["player"] for row in replays)
    held_out = [*itertools.chain(*split(data)[1].values())]
    held_out += [data / "replays" / row["replay"] for row in replays if plays_by[row["player"]] > 1]
    commands = (
        ["build", *held_out, "--maps", data / "maps", "--mirror", "--hold-out"],
        ["build", data / "clips", data / "replays", "--maps", data / "maps", "--mirror"],
        ["synth", data / "maps", "--people", 360, "--plays-each", 4],
    )
    return any(ghostplay([str(word) for word in ("dataset", *words, "--out", arguments.out)]) for words in commands)


if __name__ == "__main__":
    sys.exit(main())
