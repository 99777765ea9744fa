"""Turn a data folder's leaderboards and stars into the tables that the demand model trains on.

    python benchmarks/demand_data.py DATA OUT

DATA has leaderboards/ with a table of notes for each level, leaderboards.tsv with their ratings, and maps/ with a
levels.tsv of stars. OUT gets a map for each leaderboard, tallies.csv and ratings.csv; and scores.csv, which is
DATA's leaderboards-scores.csv with those maps' hashes.
"""

import argparse
import csv
import json
import os
from pathlib import Path

import ghostplay
from plays import rows

LEVEL = "Standard/Expert"
REACTION_S = 0.6
RATING_COLUMNS = ("map", "level", "stars", "passing", "accuracy", "tech")
TALLY_COLUMNS = ("map", "level", "target", "plays", "failed", "aim_m", "score", "person")


def on_one_scale(beatleader, scoresaber):
    """Stars on ScoreSaber's scale. BeatLeader's are steadier, so where they are known they are converted."""
    return round(0.92 * float(beatleader) + 0.15, 2) if beatleader else scoresaber


def write_map(folder, notes, njs):
    """A map at 60 BPM of notes (time_s, column, row, colour, direction), each in view for REACTION_S."""
    half_jump = next(beats for beats in (4, 2, 1, 0.5, 0.25) if 2 * njs * beats <= 35.998)
    level = {"_difficulty": "Expert", "_difficultyRank": 7, "_beatmapFilename": "Expert.dat"}
    level |= {"_noteJumpMovementSpeed": njs, "_noteJumpStartBeatOffset": REACTION_S - half_jump}
    sets = [{"_beatmapCharacteristicName": "Standard", "_difficultyBeatmaps": [level]}]
    files = {
        "Info.dat": {
            "_version": "2.0.0",
            "_songName": folder.name,
            "_beatsPerMinute": 60,
            "_difficultyBeatmapSets": sets,
        },
        "Expert.dat": {"version": "3.3.0", "colorNotes": [dict(zip("bxycd", note, strict=True)) for note in notes]},
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_text(json.dumps(content), encoding="utf-8")
    return folder


def leaderboard_notes(data, level):
    with (data / "leaderboards" / f"{level}.csv").open(encoding="utf-8", newline="") as file:
        return sorted(csv.DictReader(file), key=lambda note: float(note["time_s"]))


def write_table(path, columns, lines):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([columns, *lines])


def convert(data, out):
    tallies, ratings = [], []
    for row in rows(data / "leaderboards.tsv"):
        notes, map = leaderboard_notes(data, row["level"]), f"maps/{row['level']}"
        cells = [
            (float(n["time_s"]), *(int(n[key]) for key in ("column", "row", "colour", "direction"))) for n in notes
        ]
        write_map(out / map, cells, float(row["njs"]))
        tallies += [
            (map, LEVEL, number, note["plays"], note["failed"], note["distance_m"], row["accuracy"], "the top ten")
            for number, note in enumerate(notes)
        ]
        ratings.append((map, LEVEL, on_one_scale(row["stars"], None), row["pass"], row["acc"], row["tech"]))
    for row in rows(data / "levels.tsv"):
        if stars := on_one_scale(row["beatleader_stars"], row["stars"]):
            ratings.append((os.path.relpath(data / "maps" / row["map"], out), row["level"], stars, "", "", ""))
    write_table(out / "tallies.csv", TALLY_COLUMNS, tallies)
    write_table(out / "ratings.csv", RATING_COLUMNS, ratings)
    hashes = {map.name: ghostplay.read_levels(map).hash for map in (out / "maps").iterdir()}
    with (data / "leaderboards-scores.csv").open(encoding="utf-8", newline="") as file:
        scores = [(row["player"], hashes[row["level"]], LEVEL, row["accuracy"]) for row in csv.DictReader(file)]
    write_table(out / "scores.csv", ("player", "map_hash", "level", "accuracy"), scores)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    convert(arguments.data, arguments.out)


if __name__ == "__main__":
    main()
