"""Demand models for cross-validation: each is trained as the shipped one is, without a fifth of the songs.

    python benchmarks/folds.py DATA MODELS

See plays.py and demand_data.py for the data folder. MODELS gets a model for each fold, which people.py and others
then use on that fold's songs. A run that was stopped goes on.
"""

import argparse
import csv
import functools
import logging
import re
import zlib
from pathlib import Path

from bsor.Bsor import make_info

import demand_data
import ghostplay
from plays import beat_saber, rows

FOLDS = 5
HASH_DIGITS = 6  # all that a leaderboard's name has
HEADER_BYTES = 5  # of a BSOR file, before its info


@functools.cache
def titles(data):
    """Each song's title, by the start of a map's hash, as far as the replays tell."""
    firsts = {row["level_key"]: data / "clips" / row["clip"] for row in rows(data / "clips.tsv")}
    found = {}
    for play in *firsts.values(), *sorted(data.glob("replays/*.bsor")):
        with play.open("rb") as file:
            file.seek(HEADER_BYTES)
            info = make_info(file)
        found[info.songHash[:HASH_DIGITS].lower()] = re.sub(r"\W", "", info.songName.casefold())
    return found


def fold_of(data, hash):
    """All levels of a map share a fold, and so do the maps of one song."""
    start = hash[:HASH_DIGITS].lower()
    return zlib.crc32((titles(data).get(start) or start).encode()) % FOLDS


def model_for(data, models, hash):
    """The model that has not seen this map's song."""
    return models / f"fold-{fold_of(data, hash)}" / "demand.safetensors"


def without_fold(data, models, table, fold):
    """Write a copy of one of demand_data.py's tables without a fold's maps."""

    @functools.cache
    def is_kept(map):  # a leaderboard's map is written anew, so it has another hash than the one in its name
        is_leaderboard = Path(map).parent == Path("maps")
        return fold_of(data, Path(map).name if is_leaderboard else ghostplay.read_levels(models / map).hash) != fold

    with (models / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        header, *lines = csv.reader(file)
    demand_data.write_table(path := models / f"{table}-{fold}.csv", header, [one for one in lines if is_kept(one[0])])
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    data, models = arguments.data, arguments.models
    demand_data.convert(data, models)
    plays = [play for folder in ("clips", "replays") for play in sorted((data / folder).iterdir())]
    folds = {
        play: fold_of(data, beat_saber().describe_replay(play).map_hash)
        for play in plays
        if beat_saber().recognise_replay(play)
    }
    for fold in range(FOLDS):
        settings = {table: without_fold(data, models, table, fold) for table in ("tallies", "ratings")}
        settings |= {"replays": [play for play, own in folds.items() if own != fold], "maps": [data / "maps"]}
        settings |= {"held_out_share": 0, "report_every": 10**9}
        print(ghostplay.train({"trainer": "demand", "settings": settings}, models / f"fold-{fold}").out, flush=True)


if __name__ == "__main__":
    main()
