"""The human plays in a data folder.

The folder has replays/ and clips/ of BSOR files; clips.tsv gives each `clip` its `level_key` and `njs`.
"""

import csv
import functools
from pathlib import Path

import ghostplay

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


@functools.cache
def beat_saber() -> ghostplay.Game:
    return ghostplay.component("game", "beatsaber")


def read_play(play: Path) -> ghostplay.Replay:
    """A play, with the level that its events name."""
    return beat_saber().read_replay(play, None)


def multiplied(targets: ghostplay.Table) -> float:
    """The accuracy on some targets alone, with the game's multiplier, which a mistake halves."""

    def score(points, are_good):
        total, multiplier, progress = 0, 1, 0
        for earned, is_good in zip(points, are_good, strict=True):
            progress = progress + 1 if is_good else 0
            if not is_good:
                multiplier = max(multiplier // 2, 1)
            elif multiplier < 8 and progress == 2 * multiplier:
                multiplier, progress = 2 * multiplier, 0
            total += earned * multiplier
        return total

    is_good = targets["judgement"] == ghostplay.Judgement.GOOD
    return score(targets["points"], is_good) / score(targets["max_points"], [True] * len(targets))
