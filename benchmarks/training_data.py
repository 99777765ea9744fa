"""Make the dataset that the learned player's shipped weights are trained on, or the built-in players' exemplars.

    python benchmarks/training_data.py DATA [--out out/plays] [--exemplars FOLDER]

See plays.py and demand_data.py for the folder; replays.tsv gives each `replay` its `player`. The clips that test the
planner are held out here too. So is everyone with several plays, as they test cloning across songs.
"""

import itertools
import os
import tempfile
from collections import Counter
from pathlib import Path

import demand_data
import ghostplay
from cli import add_workers_flag, make_parser
from plays import HASH_PREFIX_LENGTH, PLAYERS, beat_saber, read_tsv, split_plays

EXEMPLAR_ARM = 0.3  # fuller swings than the planner's usual ones, as the network shrinks them
# The learned player's errors are added afterwards, so it learns from players who read every note.
PERFECT_READING = {"reading_per_s": 1000, "confusion": 0, "parity_habit": 0}


def add_human_plays(data, out, workers):
    """Add every human play to the dataset in `out`, the held-out ones first."""
    replays = read_tsv(data / "replays.tsv")
    play_counts = Counter(row["player"] for row in replays)
    _, held_out_clips = split_plays(data)
    held_out = list(itertools.chain(*held_out_clips.values()))
    held_out += [data / "replays" / row["replay"] for row in replays if play_counts[row["player"]] > 1]
    ghostplay.build_dataset(held_out, out, maps=data / "maps", mirror=True, hold_out=True, workers=workers)
    ghostplay.build_dataset([data / "clips", data / "replays"], out, maps=data / "maps", mirror=True, workers=workers)


def add_community_plays(data, out, workers):
    """Add synthetic plays of the community maps, and return the dataset."""
    settings = {"planner": PERFECT_READING}
    return ghostplay.synth_dataset(data / "maps", out, people=260, plays_each=2, workers=workers, settings=settings)


def add_ranked_plays(data, dataset, workers):
    """Add synthetic plays of the leaderboards' modern levels, and return the dataset.

    The rebuilt maps have new hashes, so the dataset cannot recognise the held-out ones. They are left out here.
    """
    held_out_prefixes = {play.map[:HASH_PREFIX_LENGTH].lower() for play in dataset.plays() if play.split != "train"}
    settings = {"planner": PERFECT_READING}
    with tempfile.TemporaryDirectory() as scratch:
        demand_data.convert(data, Path(scratch))
        maps = sorted(Path(scratch, "maps").iterdir())
        maps = [path for path in maps if path.name[:HASH_PREFIX_LENGTH] not in held_out_prefixes]
        return ghostplay.synth_dataset(
            maps, dataset.folder, people=130, plays_each=1, seed=1, workers=workers, settings=settings
        )


def write_exemplars(folder):
    """Record each built-in player on the example map."""
    settings = {"planner": PERFECT_READING | {"arm": EXEMPLAR_ARM, "style_spread": 0}}
    ghostplay.synth_dataset(beat_saber().example, folder, players=PLAYERS, level="Standard/Expert", settings=settings)


def main():
    """Make the dataset or the exemplars."""
    parser = make_parser(__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/plays"), help="the dataset's folder")
    parser.add_argument("--exemplars", type=Path, help="make only the exemplars, in this folder")
    add_workers_flag(parser, default=os.cpu_count())
    args = parser.parse_args()
    if args.exemplars:
        write_exemplars(args.exemplars)
        return
    add_human_plays(args.data, args.out, args.workers)
    dataset = add_community_plays(args.data, args.out, args.workers)
    dataset = add_ranked_plays(args.data, dataset, args.workers)
    print(dataset.summary())


if __name__ == "__main__":
    main()
