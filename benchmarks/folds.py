"""Train demand models for five-fold cross-validation by song.

    python benchmarks/folds.py DATA MODELS

See plays.py and demand_data.py for the data folder. Each model is trained as the shipped one is, but without one fold's
songs. people.py and other scripts then use it on those songs. An interrupted run resumes.
"""

import csv
import functools
import re
import zlib
from pathlib import Path

from bsor.Bsor import make_info

import demand_data
import ghostplay
from cli import make_parser, silence_warnings
from plays import HASH_PREFIX_LENGTH, beat_saber, read_tsv

FOLDS = 5
BSOR_HEADER_BYTES = 5  # before the file's info block


@functools.cache
def song_titles(data):
    """Map the start of each map's hash to its song's normalised title, for the maps that have a replay."""
    clip_by_level = {row["level_key"]: data / "clips" / row["clip"] for row in read_tsv(data / "clips.tsv")}
    titles = {}
    for play in *clip_by_level.values(), *sorted(data.glob("replays/*.bsor")):
        with play.open("rb") as file:
            file.seek(BSOR_HEADER_BYTES)
            info = make_info(file)
        titles[info.songHash[:HASH_PREFIX_LENGTH].lower()] = re.sub(r"\W", "", info.songName.casefold())
    return titles


def fold_of(data, map_hash):
    """Return a map's fold. Maps of the same song share a fold, as far as their titles are known."""
    prefix = map_hash[:HASH_PREFIX_LENGTH].lower()
    song = song_titles(data).get(prefix) or prefix
    return zlib.crc32(song.encode()) % FOLDS


def held_out_model(data, models, map_hash):
    """Return the path of the model that was not trained on this map's song."""
    return models / f"fold-{fold_of(data, map_hash)}" / "demand.safetensors"


def write_table_without_fold(data, models, table, fold):
    """Copy one of demand_data.py's tables without a fold's maps, and return the copy's path."""

    @functools.cache
    def is_kept(map_path):
        # A leaderboard's map was rebuilt, so its original hash survives only in its name.
        is_leaderboard = Path(map_path).parent == Path("maps")
        map_hash = Path(map_path).name if is_leaderboard else ghostplay.read_levels(models / map_path).hash
        return fold_of(data, map_hash) != fold

    with (models / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    path = models / f"{table}-{fold}.csv"
    demand_data.write_csv(path, header, [row for row in rows if is_kept(row[0])])
    return path


def add_models_argument(parser):
    """Add the argument that names the folder of this script's models."""
    parser.add_argument("models", type=Path, help="the folder of models that folds.py writes")


def main():
    """Train a model for each fold."""
    parser = make_parser(__doc__)
    add_models_argument(parser)
    args = parser.parse_args()
    silence_warnings()
    demand_data.convert(args.data, args.models)
    plays = [play for folder in ("clips", "replays") for play in sorted((args.data / folder).iterdir())]
    play_folds = {
        play: fold_of(args.data, beat_saber().describe_replay(play).map_hash)
        for play in plays
        if beat_saber().recognise_replay(play)
    }
    for fold in range(FOLDS):
        settings = {
            "tallies": write_table_without_fold(args.data, args.models, "tallies", fold),
            "ratings": write_table_without_fold(args.data, args.models, "ratings", fold),
            "replays": [play for play, play_fold in play_folds.items() if play_fold != fold],
            "maps": [args.data / "maps"],
            "held_out_share": 0,
            "report_every": 10**9,  # never
        }
        training = ghostplay.train({"trainer": "demand", "settings": settings}, args.models / f"fold-{fold}")
        print(training.out, flush=True)


if __name__ == "__main__":
    main()
