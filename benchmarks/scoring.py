"""Both simulators against the game's own record of human plays.

    python benchmarks/scoring.py DATA

DATA has replays/, clips/ and maps/. Its replays.tsv gives each `replay` its `map`, or none to have the level rebuilt.
"""

import argparse
import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
from attrs import evolve
from bsor.Bsor import make_bsor

import ghostplay
from figures import Figure, report
from multiplier import total_score
from plays import read_play, rows

FRAMES_KEPT = 100  # a recorded total needs no motion, and py-bsor writes frames slowly


def paired(scored):
    """Rows of a note's simulated and recorded points, and of its two outcomes."""
    notes = [one for one in scored["targets"] if one["recorded"] and one["kind"] != "link"]
    return [np.array([(one[key], one["recorded"][key]) for one in notes]) for key in ("points", "outcome")]


def figures(data, simulator):
    plays = []
    for row in rows(data / "replays.tsv"):
        map_path = data / "maps" / row["map"] if row["map"] else None
        plays.append(ghostplay.score(data / "replays" / row["replay"], map=map_path, simulator=simulator).to_dict())
    points, outcomes = (np.concatenate(column) for column in zip(*map(paired, plays), strict=True))
    failed, is_exact = outcomes != "good", simulator == "rules"
    accuracies = np.array([(one["accuracy"], one["recorded"]["accuracy"]) for one in plays])
    for name, value, bounds in (
        ("same outcome", np.mean(outcomes[:, 0] == outcomes[:, 1]), {"low": 0.998}),
        ("points off a cut", np.abs(np.diff(points[~failed.any(axis=1)])).mean(), {"high": 0.25}),
        ("F1 of failed notes", 2 * failed.all(axis=1).sum() / failed.sum(), {"low": 0.85}),
        (f"r over {len(points)} notes", np.corrcoef(points.T)[0, 1], {}),
        (f"r over {len(plays)} plays", np.corrcoef(accuracies.T)[0, 1], {}),
    ):
        yield Figure(f"{simulator}: {name}", value, **bounds if is_exact else {})


def without_events(data):
    """A copy with no events cannot show a saber that sat off its controller."""
    gaps = []
    for row in (row for row in rows(data / "replays.tsv") if row["map"]):
        path, map_path = data / "replays" / row["replay"], data / "maps" / row["map"]
        with path.open("rb") as file:
            recording = make_bsor(file)
        recording.notes = []
        with tempfile.TemporaryDirectory() as folder:
            with (copy := Path(folder) / path.name).open("wb") as file:
                recording.write(file)
            result = ghostplay.score(copy, map=map_path).result
        points, outcomes = paired(evolve(ghostplay.score(path, map=map_path), result=result).to_dict())
        gaps.append(np.abs(np.diff(points[(outcomes == "good").all(axis=1)])).mean())
    yield Figure(f"rules, events removed: points off a cut, median of {len(gaps)} plays", np.median(gaps))
    yield Figure("rules, events removed: the same in the worst play", max(gaps))


def wall_hits(data):
    """Only a play with its map has walls."""
    walls = simulated = recorded = 0
    for row in (row for row in rows(data / "replays.tsv") if row["map"]):
        scored = ghostplay.score(data / "replays" / row["replay"], map=data / "maps" / row["map"])
        walls += scored.replay.level.counts["walls"]
        simulated += sum(one.kind == "wall" for one in scored.result.incidents)
        recorded += sum(one.kind == "wall" for one in scored.replay.recorded.incidents)
    yield Figure(f"rules: hits of {walls} walls, where the game recorded {recorded}", simulated, recorded, recorded)


def total_in_map_order(recorded):
    """Add up a record's points with the multiplier taken in the map's order, as a baseline."""
    targets = recorded.targets
    hits_s = [incident.start_s for incident in recorded.incidents]
    hits = np.zeros(len(hits_s), targets.dtype)
    hits["time_s"] = hits["judged_s"] = hits_s
    hits["judgement"] = ghostplay.Judgement.BAD
    events = np.concatenate([targets, hits])
    events = events[np.lexsort((events["judged_s"], events["time_s"]))]
    return total_score(events["points"], events["judgement"] == ghostplay.Judgement.GOOD)


def totals(data):
    """Compare the game's total with ours from the game's own cuts. A copy with no score makes Ghostplay add them up."""
    paths = sorted([*data.glob("replays/*.bsor"), *data.glob("clips/*.bsor")])
    ours = baseline = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "play.bsor"
        for path in paths:
            with path.open("rb") as file:
                recording = make_bsor(file)
            games_total = recording.info.score
            recording.info.score = 0
            recording.frames = recording.frames[:FRAMES_KEPT]
            with copy.open("wb") as file:
                recording.write(file)
            recorded = read_play(copy).recorded
            ours += recorded.score == games_total
            baseline += total_in_map_order(recorded) == games_total
    name = f"fraction of {len(paths)} plays whose total from the recorded cuts is the game's"
    yield Figure(f"{name} ({ours})", ours / len(paths), low=0.95)
    yield Figure(f"the same with the multiplier in the map's order ({baseline})", baseline / len(paths))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    parts = totals(data), figures(data, "rules"), without_events(data), wall_hits(data), figures(data, "torchsaber")
    return report(itertools.chain(*parts))


if __name__ == "__main__":
    sys.exit(main())
