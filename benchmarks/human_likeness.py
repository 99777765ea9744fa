"""Measure how human each built-in generator is, on people that it has not seen.

    python benchmarks/human_likeness.py DATA [--out out/benchmark] [--table all|unseen|songs]... [--workers N]

It prints the tables of docs/measurements/benchmark.md. See plays.py and demand_data.py for the data folder. Generators
take their errors from the demand model, and the shipped one has seen every clip. So another is first trained without
the held-out levels, and cached in --out. The tables are:

    all     every held-out level
    unseen  the held-out levels that pgm has not seen either
    songs   whole songs
"""

import csv
import itertools
from pathlib import Path

import demand_data
import ghostplay
from cli import add_workers_flag, make_parser, silence_warnings
from plays import HASH_PREFIX_LENGTH, beat_saber, split_plays

TABLES = {
    "all": {"generators": ["planner", "ccm"]},
    "unseen": {"generators": ["planner", "ccm", "pgm"], "unseen": True, "seconds": 30},
    "songs": {"generators": ["planner"], "metrics": ["failure-agreement", "score-error"], "seconds": 3600, "runs": 4},
}


def write_split(held_out, path):
    """Write the hashes of the held-out levels' maps to a split file, and return them."""
    hashes = sorted({beat_saber().describe_replay(plays[0]).map_hash for plays in held_out.values()})
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{map_hash}\n" for map_hash in hashes), encoding="utf-8")
    return hashes


def train_demand(data, plays, held_out_hashes, out):
    """Train a demand model as the shipped one is, but on nothing from the held-out maps. Return its file."""
    model = out / "model" / "demand.safetensors"
    if (out / "finished").exists():
        return model
    prefixes = {map_hash[:HASH_PREFIX_LENGTH].lower() for map_hash in held_out_hashes}
    demand_data.convert(data, out)
    with (out / "tallies.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    kept = [row for row in rows if Path(row[0]).name[:HASH_PREFIX_LENGTH] not in prefixes]
    demand_data.write_csv(out / "kept-tallies.csv", header, kept)
    replays = [play for play in plays if beat_saber().describe_replay(play).map_hash not in held_out_hashes]
    settings = {"replays": replays, "maps": [data / "maps"], "tallies": out / "kept-tallies.csv", "held_out_share": 0}
    ghostplay.train({"trainer": "demand", "settings": settings}, model.parent)
    (out / "finished").touch()
    return model


def print_table(results):
    """Print a benchmark's results as a Markdown table, with its protocol and its warnings."""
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
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/benchmark"), help="the folder for the results")
    parser.add_argument("--table", action="append", choices=list(TABLES), help="print only this; may be repeated")
    add_workers_flag(parser, default=1)
    args = parser.parse_args()
    silence_warnings()
    data = args.data
    out = args.out
    fitted, held_out = split_plays(data)
    hashes = write_split(held_out, out / "held-out.txt")
    demand = train_demand(data, itertools.chain(*fitted.values()), hashes, out / "demand")
    for table in args.table or TABLES:
        results = ghostplay.benchmark(
            data / "clips",
            **TABLES[table],
            split=out / "held-out.txt",
            demand=demand,
            out=out / table,
            overwrite=True,
            workers=args.workers,
        )
        print_table(results)


if __name__ == "__main__":
    main()
