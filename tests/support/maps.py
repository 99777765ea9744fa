"""Maps and motions that the tests make for themselves."""

import json
from pathlib import Path

import numpy as np

import ghostplay
from ghostplay import Motion, Player

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "games" / "ghostplay_beatsaber" / "example"
UP, DOWN, LEFT, RIGHT, UP_LEFT, UP_RIGHT, DOWN_LEFT, DOWN_RIGHT, ANY = range(9)
RED, BLUE = 0, 1
TALL = Player("tall", height_m=1.8)  # the grid is not shifted for this height
ROW_Y_M = 0.85, 1.4, 1.9
LEVEL_FILE = "Expert.dat"


def note(beat, column=2, row=0, colour=BLUE, direction=DOWN, **more):
    return {"b": beat, "x": column, "y": row, "c": colour, "d": direction, **more}


def bomb(beat, column, row):
    return {"b": beat, "x": column, "y": row}


def wall(beat, beats, column, width, row=0, height=5):
    return {"b": beat, "d": beats, "x": column, "y": row, "w": width, "h": height}


def stream(start, end, step=1.0):
    """Return notes for alternating hands, each of which swings down and then up."""
    beats = np.arange(start, end, step).tolist()
    return [
        note(b + hand * step / 2, 1 + hand, 0, hand, (DOWN, UP)[i % 2]) for i, b in enumerate(beats) for hand in (0, 1)
    ]


def info(files=None, *, title="Sample", bpm=60, njs=16, offset=-0.4, series="Standard", **listing):
    """Return an Info.dat. At 60 BPM beats are seconds, and the default offset shows each note for 0.6 s."""
    listings = [
        {
            "_difficulty": difficulty,
            "_beatmapFilename": name,
            "_noteJumpMovementSpeed": njs,
            "_noteJumpStartBeatOffset": offset,
            **listing,
        }
        for difficulty, name in (files or {"Expert": LEVEL_FILE}).items()
    ]
    sets = [{"_beatmapCharacteristicName": series, "_difficultyBeatmaps": listings}]
    return {"_version": "2.0.0", "_songName": title, "_beatsPerMinute": bpm, "_difficultyBeatmapSets": sets}


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return folder


def write_map(folder, notes, *, about=None, **lists):
    beatmap = {"version": "3.3.0", "colorNotes": notes, **lists}
    return write_files(folder, {"Info.dat": info(**about or {}), LEVEL_FILE: beatmap})


def level_of(folder):
    return ghostplay.read_levels(folder).levels[0]


def chops(
    cuts_s, *, before_deg=110, after_deg=70, aside_m=0.0, column=2, row=0, hand=BLUE, upwards=False, hz=90, end_s=None
):
    """Return motion in which a blade turns at 900 degrees a second, and points straight ahead at each of the times.

    It turns in a plane `aside_m` from the cell's centre, and goes back between cuts, drawn out of reach.
    The other blade points backwards.
    """
    times_s = np.arange(0, end_s or max(cuts_s) + 1, 1 / hz)
    shape = (-0.2, -before_deg), (-before_deg / 900, -before_deg), (after_deg / 900, after_deg), (0.2, after_deg)
    knots = [(at_s + offset_s, deg) for at_s in cuts_s for offset_s, deg in shape]
    pitch = np.radians(np.interp(times_s, *np.transpose(knots))) * (-1 if upwards else 1)
    poses = np.zeros((len(times_s), 3, 7))
    poses[:, 0] = 0, 1.7, 0, 0, 0, 0, 1
    poses[:, 2 - hand] = 0, 3, -0.5, 0, 1, 0, 0
    idle_s = np.abs(times_s[:, None] - np.array(cuts_s)).min(axis=1)
    poses[:, 1 + hand, :2] = (column - 1.5) * 0.6 + aside_m, ROW_Y_M[row]
    poses[:, 1 + hand, 2] = np.interp(idle_s, [0.15, 0.2], [0.2, -4])
    poses[:, 1 + hand, 3] = np.sin(pitch / 2)
    poses[:, 1 + hand, 6] = np.cos(pitch / 2)
    return Motion(times_s, poses)


def flailing(rng, seconds, hz=60):
    """Return smooth random motion that gives good cuts, bad cuts and misses about equally often."""
    times_s = np.arange(0, seconds, 1 / hz)
    waves = np.sin(times_s[:, None, None] * rng.uniform(6, 16, (3, 6)) + rng.uniform(0, 7, (3, 6)))
    places = np.array([(0, 1.6, 0), (-0.3, 1.2, 0.3), (0.3, 1.2, 0.3)]) + waves[..., :3] * (0.4, 0.3, 0.1)
    rotations = np.concatenate([0.8 * waves[..., 3:], np.ones((len(times_s), 3, 1))], axis=-1)
    return Motion(times_s, np.concatenate([places, rotations / np.linalg.norm(rotations, axis=-1)[..., None]], axis=-1))


def scatter(rng, seconds):
    """Return the lists of a random beatmap with every kind of object."""

    def spot():
        return round(rng.uniform(1, seconds - 1), 2), int(rng.integers(4)), int(rng.integers(3))

    def tail(head):
        return head | {"tb": head["b"] + 0.1, "tx": int(rng.integers(4)), "ty": int(rng.integers(3))}

    notes = [note(*spot(), int(rng.integers(2)), int(rng.integers(9))) for _ in range(6 * seconds)]
    notes = list({(entry["b"], entry["x"], entry["y"]): entry for entry in notes}.values())
    return {
        "notes": notes,
        "bombNotes": [bomb(*spot()) for _ in range(seconds)],
        "obstacles": [wall(spot()[0], 0.3, int(rng.integers(4)), 1) for _ in range(3)],
        "sliders": [tail(head) | {"tc": UP} for head in notes[:3]],
        "burstSliders": [tail(head) | {"sc": 4, "s": 0.8} for head in notes[3:6]],
    }


def played(simulator, level, motion, player=TALL, splits=()):
    """Score a motion, given to the simulator in chunks that start at the frames in `splits`."""
    state = simulator.start(level, player)
    for start, end in zip([0, *splits], [*splits, len(motion)], strict=True):
        simulator.advance(state, motion[start:end])
    return simulator.result(state)
