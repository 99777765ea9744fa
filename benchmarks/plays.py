"""The human plays in a data folder.

The folder has replays/ and clips/ of BSOR files; clips.tsv gives each `clip` its `level_key` and `njs`.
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


def clips(data: Path) -> dict[str, list[Path]]:
    """The clips of each level. A level's key starts as its map's hash does."""
    groups: dict[str, list[Path]] = {}
    for row in rows(data / "clips.tsv"):
        groups.setdefault(row["level_key"], []).append(data / "clips" / row["clip"])
    return groups


def crowds(data: Path) -> dict[str, list[Path]]:
    """The same, for the levels that many played."""
    return {key: plays for key, plays in sorted(clips(data).items()) if len(plays) >= CROWD}


def split(data: Path) -> tuple[dict[str, list[Path]], dict[str, list[Path]]]:
    """The plays by level: those to fit on, and every second crowded level to test on."""
    groups = clips(data)
    held_out = {key: groups.pop(key) for key in list(crowds(data))[1::2]}
    return groups | {path.stem: [path] for path in sorted(data.glob("replays/*.bsor"))}, held_out


def whole_level(play: Path) -> Level:
    """The level that a play's events name, to the end and at the song's own speed."""
    level = read_replay(play, None).level
    return evolve(level, conditions=Conditions(jump_distance_m=level.conditions.jump_distance_m))
