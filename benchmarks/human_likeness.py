"""The tables of docs/benchmark.md: how human each built-in generator is, on people that it has not seen.

    python benchmarks/human_likeness.py DATA [--out out/benchmark] [--table all|unseen|songs]... [--workers N]

See plays.py and demand_data.py for the data folder. The shipped demand model has seen every clip, and generators take
their errors from it. So one is first trained without the held-out levels; it is kept in the out folder for next time.
The table `all` is of every held-out level, `unseen` of those that pgm has not seen either, and `songs` of whole songs.
"""

import argparse
import csv
import itertools
import logging
from pathlib import Path

import demand_data
import ghostplay
from plays import beat_saber, split

TABLES = {
    "all": {"generators": ["planner", "ccm"]},
    "unseen": {"generators": ["planner", "ccm", "pgm"], "unseen": True, "seconds": 30},
    "songs": {"generators": ["planner"], "metrics": ["failure-agreement", "score-error"], "seconds": 3600, "runs": 4},
}
HASH_DIGITS = 6  # all that a leaderboard's name has


def write_split(held_out, path):
    """List the held-out levels' maps. Return their hashes."""
    hashes = sorted({beat_saber().describe_replay(plays[0]).map_hash for plays in held_out.values()})
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{hash}\n" for hash in hashes), encoding="utf-8")
    return hashes


def train_demand(data, plays, held_out_hashes, out):
    """Train a demand model as the shipped one is, but on nothing from the held-out maps. Return its file."""
    model = out / "model" / "demand.safetensors"
    if (out / "finished").exists():
        return model
    starts = {hash[:HASH_DIGITS].lower() for hash in held_out_hashes}
    demand_data.convert(data, out)
    with (out / "tallies.csv").open(encoding="utf-8", newline="") as file:
        header, *lines = csv.reader(file)
    kept = [line for line in lines if Path(line[0]).name[:HASH_DIGITS] not in starts]
    demand_data.write_table(out / "kept-tallies.csv", header, kept)
    replays = [play for play in plays if beat_saber().describe_replay(play).map_hash not in held_out_hashes]
    settings = {"replays": replays, "maps": [data / "maps"], "tallies": out / "kept-tallies.csv", "held_out_share": 0}
    ghostplay.train({"trainer": "demand", "settings": settings}, model.parent)
    (out / "finished").touch()
    return model


def print_table(results):
    """Print Markdown, with what a reader must know beside it."""
    protocol = results.protocol
    generators = results.generators
    print(f"\n{protocol.people} people, {protocol.levels} levels, {protocol.targets:,} notes; digest {protocol.digest}")
    print(f"Left out: {protocol.left_out}. Carrying the score forward is off by {protocol.carry_forward_error:.3f}.\n")
    print("| Metric | People |", " | ".join(f"`{generator.generator}`" for generator in generators), "|")
    print("|---" * (2 + len(generators)) + "|")
    for name, first in generators[0].metrics.items():
        estimates = [generator.metrics[name] for generator in generators]
        cells = [f"{estimate.value:z.3f} ({estimate.low:z.3f} to {estimate.high:z.3f})" for estimate in estimates]
        print(f"| `{name}` | {first.people:z.3f} |", " | ".join(cells), "|")
    print("| Plays out of its range | |", " | ".join(str(generator.out_of_range) for generator in generators), "|\n")
    for generator in generators:
        trained_on = f"{generator.trained_on.plays} of the plays" if generator.trained_on else "data that is not stated"
        print(f"{generator.generator} was trained on {trained_on}.", *generator.warnings, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=Path("out/benchmark"))
    parser.add_argument("--table", action="append", choices=list(TABLES))
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    data = arguments.data
    out = arguments.out
    fitted, held_out = split(data)
    hashes = write_split(held_out, out / "held-out.txt")
    demand = train_demand(data, itertools.chain(*fitted.values()), hashes, out / "demand")
    for table in arguments.table or TABLES:
        results = ghostplay.benchmark(
            data / "clips",
            **TABLES[table],
            split=out / "held-out.txt",
            demand=demand,
            out=out / table,
            overwrite=True,
            workers=arguments.workers,
        )
        print_table(results)


if __name__ == "__main__":
    main()
