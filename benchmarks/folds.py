"""Demand models for cross-validation: each is trained as the shipped one is, without a fifth of the songs.

    python benchmarks/folds.py DATA MODELS

See plays.py and demand_data.py for the data folder. MODELS gets a model for each fold, which people.py and others
then use on that fold's songs. A run that was stopped goes on.
"""

import argparse
import functools
import logging
import re
import zlib
from pathlib import Path

import demand_data
import ghostplay
from ghostplay._training.demand.trainer import FILE_NAME, DemandTrainer
from ghostplay_beatsaber.replays.read import read_recording
from plays import rows

FOLDS = 5
HASH_DIGITS = 6  # all that a leaderboard's name has


@functools.cache
def titles(data):
    """Each song's title, by the start of a map's hash, as far as the replays tell."""
    firsts = {row["level_key"]: data / "clips" / row["clip"] for row in rows(data / "clips.tsv")}
    headers = [read_recording(play).header for play in (*firsts.values(), *sorted(data.glob("replays/*.bsor")))]
    return {header.hash[:HASH_DIGITS].lower(): re.sub(r"\W", "", header.song.casefold()) for header in headers}


def fold_of(data, hash):
    """All levels of a map share a fold, and so do the maps of one song."""
    start = hash[:HASH_DIGITS].lower()
    return zlib.crc32((titles(data).get(start) or start).encode()) % FOLDS


def model_for(data, models, hash):
    """The model that has not seen this map's song."""
    return models / f"fold-{fold_of(data, hash)}" / FILE_NAME


def trainer_for(data, tables):
    demand_data.convert(data, tables)
    return DemandTrainer(
        replays=(data / "clips", data / "replays"),
        maps=(data / "maps",),
        tallies=tables / "tallies.csv",
        ratings=tables / "ratings.csv",
        held_out_share=0,
        report_every=10**9,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    trainer = trainer_for(arguments.data, arguments.models)
    records, rated = trainer.read()
    # A leaderboard's map is written anew, so it has another hash than the one in its name.
    names = {ghostplay.read_levels(map).hash: map.name for map in (arguments.models / "maps").iterdir()}
    for fold in range(FOLDS):
        kept = (
            [one for one in part if fold_of(arguments.data, names.get(one.map, one.map)) != fold]
            for part in (records, rated)
        )
        for report in trainer.fit(*kept, arguments.models / f"fold-{fold}"):
            print(f"fold {fold}: {report.step} steps", flush=True)


if __name__ == "__main__":
    main()
