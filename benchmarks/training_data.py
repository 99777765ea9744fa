"""Make the dataset behind the shipped weights.

    python benchmarks/training_data.py DATA [--out out/plays]

See plays.py for the folder; it also has maps/, and replays.tsv gives each `replay` its `player`. The clips that test
the planner are held out here too, as is everyone with several plays, who test cloning across songs.
"""

import argparse
import itertools
import os
from collections import Counter
from pathlib import Path

import ghostplay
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
    maps, out, workers = data / "maps", arguments.out, os.cpu_count()
    ghostplay.build_dataset(held_out, out, maps=maps, mirror=True, hold_out=True, workers=workers)
    ghostplay.build_dataset([data / "clips", data / "replays"], out, maps=maps, mirror=True, workers=workers)
    print(ghostplay.synth_dataset(maps, out, people=360, plays_each=4, workers=workers).summary())


if __name__ == "__main__":
    main()
