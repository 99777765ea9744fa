"""The human plays in a data folder, and which of them are held out of fitting.

The folder has replays/ and clips/ of BSOR files; clips.tsv gives each `clip` its `level_key`.
"""

import csv
from pathlib import Path

from attrs import evolve

from ghostplay import Level
from ghostplay_beatsaber.beatmap import Conditions
from ghostplay_beatsaber.replays import read_replay

CROWD = 5  # a level with this many plays can show where people, and not one person, lose points


def rows(table: Path) -> list[dict[str, str]]:
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def split(data: Path) -> tuple[dict[str, list[Path]], dict[str, list[Path]]]:
    """The plays by level: those to fit on, and every second crowded level to test on."""
    groups: dict[str, list[Path]] = {}
    for row in rows(data / "clips.tsv"):
        groups.setdefault(row["level_key"], []).append(data / "clips" / row["clip"])
    crowded = sorted(key for key, plays in groups.items() if len(plays) >= CROWD)
    held_out = {key: groups.pop(key) for key in crowded[1::2]}
    return groups | {path.stem: [path] for path in sorted(data.glob("replays/*.bsor"))}, held_out


def whole_level(play: Path) -> Level:
    """The level that a play's events name, to the end and at the song's own speed."""
    level = read_replay(play, None).level
    return evolve(level, conditions=Conditions(jump_distance_m=level.conditions.jump_distance_m))
