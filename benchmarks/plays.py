"""The human plays in a data folder.

The folder has replays/ and clips/ of BSOR files; clips.tsv gives each `clip` its `level_key` and `njs`.
"""

import csv
import functools
from pathlib import Path

import ghostplay
from multiplier import total_score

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
    """Return the accuracy on some targets alone. They take the multiplier in the order in which they were judged."""
    judged = targets[targets["judged_s"].argsort(kind="stable")]
    score = total_score(judged["points"], judged["judgement"] == ghostplay.Judgement.GOOD)
    return score / total_score(targets["max_points"], [True] * len(targets))
