"""Read the human plays in a data folder, and split them into a fitting set and a held-out set.

The folder has replays/ (whole plays) and clips/ (plays with only their first 30 s of motion), both of BSOR files.
clips.tsv gives each `clip` its `level_key` and `njs`.
"""

import csv
import functools
from pathlib import Path

import ghostplay
from multiplier import total_score

PLAYERS = ("novice", "casual", "skilled", "expert", "elite")
MIN_POPULAR_PLAYS = 5  # with this many plays, a level shows where people in general lose points
HASH_PREFIX_LENGTH = 6  # a leaderboard's name has only this much of its map's hash


def read_tsv(path: Path) -> list[dict[str, str]]:
    """Read a tab-separated table with a header."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def clips_by_level(data: Path) -> dict[str, list[Path]]:
    """Group the clips by their level's key, which begins with the start of the map's hash."""
    groups: dict[str, list[Path]] = {}
    for row in read_tsv(data / "clips.tsv"):
        groups.setdefault(row["level_key"], []).append(data / "clips" / row["clip"])
    return groups


def popular_levels(data: Path) -> dict[str, list[Path]]:
    """Group the clips by level, keeping only the levels that many people played."""
    return {key: plays for key, plays in sorted(clips_by_level(data).items()) if len(plays) >= MIN_POPULAR_PLAYS}


def split_plays(data: Path) -> tuple[dict[str, list[Path]], dict[str, list[Path]]]:
    """Return the plays to fit on and the held-out plays, each by level. Every second popular level is held out."""
    fitted = clips_by_level(data)
    held_out = {key: fitted.pop(key) for key in list(popular_levels(data))[1::2]}
    fitted |= {path.stem: [path] for path in sorted(data.glob("replays/*.bsor"))}
    return fitted, held_out


@functools.cache
def beat_saber() -> ghostplay.Game:
    """Return the Beat Saber game plugin."""
    return ghostplay.component("game", "beatsaber")


def read_play(play: Path) -> ghostplay.Replay:
    """Read a replay, and rebuild its level from its note events."""
    return beat_saber().read_replay(play, None)


def accuracy_with_multiplier(targets: ghostplay.Table) -> float:
    """Return the accuracy on some targets alone. The multiplier follows the order in which they were judged."""
    judged = targets[targets["judged_s"].argsort(kind="stable")]
    score = total_score(judged["points"], judged["judgement"] == ghostplay.Judgement.GOOD)
    max_score = total_score(targets["max_points"], [True] * len(targets))
    return score / max_score
