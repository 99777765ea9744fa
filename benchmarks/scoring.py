"""Compare both simulators with the game's own record of human plays.

    python benchmarks/scoring.py DATA

DATA has replays/, clips/ and maps/. Its replays.tsv gives each `replay` its `map`. Where that is empty, the level is
rebuilt from the replay's note events.
"""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
from attrs import evolve
from bsor.Bsor import make_bsor

import ghostplay
from cli import make_parser
from figures import Figure, report
from multiplier import total_score
from plays import read_play, read_tsv

FRAMES_KEPT = 100  # a recorded total needs no motion, and py-bsor writes frames slowly


def list_replays(data):
    """List (replay, map) for each whole play. The map is `None` where it is not in the data."""
    return [
        (data / "replays" / row["replay"], data / "maps" / row["map"] if row["map"] else None)
        for row in read_tsv(data / "replays.tsv")
    ]


def replays_with_maps(data):
    """List (replay, map) for the whole plays whose map is in the data."""
    return [(path, map_path) for path, map_path in list_replays(data) if map_path]


def read_bsor(path):
    """Read a replay with py-bsor, so that it can be edited."""
    with path.open("rb") as file:
        return make_bsor(file)


def write_bsor(recording, path):
    """Write an edited replay, and return its path."""
    with path.open("wb") as file:
        recording.write(file)
    return path


def simulated_and_recorded(play, key):
    """Return one field of each note of a scored play, as (notes, simulated and recorded). Chain links are left out."""
    notes = [target for target in play["targets"] if target["recorded"] and target["kind"] != "link"]
    return np.array([(note[key], note["recorded"][key]) for note in notes])


def mean_cut_error(points, outcomes):
    """Return the mean absolute difference in points, over the notes that both sides call good cuts."""
    return np.abs(np.diff(points[(outcomes == "good").all(axis=1)])).mean()


def measure_simulator(data, simulator):
    """Score every whole play from its motion, and compare each note with the game's record."""
    plays = [
        ghostplay.score(path, map=map_path, simulator=simulator).to_dict() for path, map_path in list_replays(data)
    ]
    points = np.concatenate([simulated_and_recorded(play, "points") for play in plays])
    outcomes = np.concatenate([simulated_and_recorded(play, "outcome") for play in plays])
    failed = outcomes != "good"
    accuracies = np.array([(play["accuracy"], play["recorded"]["accuracy"]) for play in plays])
    for name, value, bounds in (
        ("same outcome", np.mean(outcomes[:, 0] == outcomes[:, 1]), {"low": 0.998}),
        ("mean error of a good cut, points", mean_cut_error(points, outcomes), {"high": 0.25}),
        ("F1 of misses and bad cuts", 2 * failed.all(axis=1).sum() / failed.sum(), {"low": 0.85}),
        (f"r over {len(points)} notes", np.corrcoef(points.T)[0, 1], {}),
        (f"r over {len(plays)} plays", np.corrcoef(accuracies.T)[0, 1], {}),
    ):
        # TorchSaber is only a proxy, so it has no targets.
        yield Figure(f"{simulator}: {name}", value, **(bounds if simulator == "rules" else {}))


def measure_without_events(data):
    """Score copies without their note events, which are what reveals a saber's offset from its controller."""
    errors = []
    for path, map_path in replays_with_maps(data):
        recording = read_bsor(path)
        recording.notes = []
        with tempfile.TemporaryDirectory() as folder:
            result = ghostplay.score(write_bsor(recording, Path(folder, path.name)), map=map_path).result
        play = evolve(ghostplay.score(path, map=map_path), result=result).to_dict()
        errors.append(mean_cut_error(simulated_and_recorded(play, "points"), simulated_and_recorded(play, "outcome")))
    yield Figure(f"rules, events removed: mean error of a good cut, median of {len(errors)} plays", np.median(errors))
    yield Figure("rules, events removed: the same in the worst play", max(errors))


def measure_wall_hits(data):
    """Compare the simulated wall hits with the recorded ones. Only a play with its map has walls."""
    walls = 0
    simulated = 0
    recorded = 0
    for path, map_path in replays_with_maps(data):
        scored = ghostplay.score(path, map=map_path)
        walls += scored.replay.level.counts["walls"]
        simulated += sum(incident.kind == "wall" for incident in scored.result.incidents)
        recorded += sum(incident.kind == "wall" for incident in scored.replay.recorded.incidents)
    name = f"rules: hits of {walls} walls, where the game recorded {recorded}"
    yield Figure(name, simulated, low=recorded, high=recorded)


def total_in_map_order(recorded):
    """Add up a record's points with the multiplier applied in the map's order, as a baseline."""
    hits_s = [incident.start_s for incident in recorded.incidents]
    hits = np.zeros(len(hits_s), recorded.targets.dtype)
    hits["time_s"] = hits_s
    hits["judged_s"] = hits_s
    hits["judgement"] = ghostplay.Judgement.BAD
    events = np.concatenate([recorded.targets, hits])
    events = events[np.lexsort((events["judged_s"], events["time_s"]))]
    return total_score(events["points"], events["judgement"] == ghostplay.Judgement.GOOD)


def measure_totals(data):
    """Compare the game's total score with Ghostplay's sum of the cuts that the game recorded."""
    paths = sorted([*data.glob("replays/*.bsor"), *data.glob("clips/*.bsor")])
    matches = 0
    baseline_matches = 0
    with tempfile.TemporaryDirectory() as folder:
        for path in paths:
            recording = read_bsor(path)
            game_total = recording.info.score
            recording.info.score = 0  # without a stored score, Ghostplay adds up the cuts
            recording.frames = recording.frames[:FRAMES_KEPT]
            recorded = read_play(write_bsor(recording, Path(folder, "play.bsor"))).recorded
            matches += recorded.score == game_total
            baseline_matches += total_in_map_order(recorded) == game_total
    name = f"fraction of {len(paths)} plays whose total from the recorded cuts is the game's"
    yield Figure(f"{name} ({matches})", matches / len(paths), low=0.95)
    yield Figure(f"the same with the multiplier in the map's order ({baseline_matches})", baseline_matches / len(paths))


def main():
    """Run the benchmark."""
    data = make_parser(__doc__).parse_args().data
    return report(
        itertools.chain(
            measure_totals(data),
            measure_simulator(data, "rules"),
            measure_without_events(data),
            measure_wall_hits(data),
            measure_simulator(data, "torchsaber"),
        )
    )


if __name__ == "__main__":
    sys.exit(main())
