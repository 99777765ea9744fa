"""The gesture recogniser on people who were held out of its training, beside the plain direction of the tip's velocity.

    ghostplay train examples/training/gestures.yaml --set settings.held_out_share=0.3 --out out/gestures-test
    python benchmarks/gestures.py DATA out/gestures-test/gestures.safetensors

A good cut is named if it falls in exactly one gesture of its hand, which began before it and has the eighth of the
compass in which the game saw the saber go. The recogniser gets the motion alone.
"""

import argparse
import hashlib
import sys
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report
from plays import beat_saber, read_play

EARLY_S = {"replays": 0.0, "clips": 1 / 30}  # by how much each folder's frames are stamped too soon
BRISK_M_S = 3.0  # the baseline's gestures last while the tip is this fast, and in one eighth


def eighth(radians):
    return np.round(radians / (np.pi / 4)).astype(int) % 8


def recognised(motion, model):
    """Rows of hand, eighth, start and end."""
    rows = ghostplay.gestures(motion, model=model).columns().rows()
    return np.array(
        [
            (
                ghostplay.Part[one["hand"].upper()],
                ghostplay.DIRECTIONS.index(one["direction"]),
                one["start_s"],
                one["end_s"],
            )
            for one in rows
        ]
    ).reshape(-1, 4)


def by_velocity(motion):
    rows, times_s = [], motion.times_s.astype(float)
    for hand in ghostplay.Part.LEFT, ghostplay.Part.RIGHT:
        tips = motion.poses[:, hand, :3] + ghostplay.axes_of(motion.poses[:, hand])[:, 2]
        x, y, z = np.diff(tips, axis=0).T / np.diff(times_s)
        eighths = np.where(np.sqrt(x * x + y * y + z * z) > BRISK_M_S, eighth(np.arctan2(y, x)), -1)
        firsts = np.flatnonzero(np.diff(eighths, prepend=-2))
        ends_s = np.r_[times_s[1:][firsts[1:]] - 1e-3, times_s[-1]]
        rows += zip([hand] * len(firsts), eighths[firsts], times_s[1:][firsts], ends_s, strict=True)
    return np.array([row for row in rows if row[1] >= 0]).reshape(-1, 4)


def named(gestures, cuts):
    hands, eighths, starts_s, ends_s = gestures.T
    inside = [(hands == hand) & (starts_s < time_s) & (time_s <= ends_s) for hand, _, time_s in cuts]
    return sum(own.sum() == 1 and eighths[own][0] == cut[1] for own, cut in zip(inside, cuts, strict=True))


def figures(data, folder, model, held_out):
    counts, shares = np.zeros((2, 2)), []  # by method: the cuts named, and the gestures
    paths = sorted(data.glob(f"{folder}/*.bsor"))
    paths = [path for path in paths if hashlib.sha256(path.read_bytes()).hexdigest() in held_out]
    for path in paths:
        recorded, tracked = read_play(path).recorded, beat_saber().read_motion(path)
        motion = ghostplay.Motion(tracked.times_s + EARLY_S[folder], tracked.poses)
        hands, times_s = recorded.measures["hand"], recorded.targets["judged_s"]
        rows = np.flatnonzero(np.isfinite(hands) & (times_s < motion.times_s[-1]))
        cuts = np.column_stack([hands[rows], eighth(np.radians(recorded.measures["heading_deg"][rows])), times_s[rows]])
        own = [(named(found, cuts), len(found)) for found in (recognised(motion, model), by_velocity(motion))]
        counts += own
        shares.append((own[0][0] / max(len(cuts), 1), len(cuts)))
    total = sum(count for _, count in shares)
    yield Figure(f"{folder}: good cuts in {len(paths)} held-out plays", total)
    yield Figure(f"{folder}: named by the recogniser", counts[0, 0] / total, low=0.8)
    yield Figure(f"{folder}: named by the tip's velocity", counts[1, 0] / total)
    yield Figure(f"{folder}: the recogniser's gestures a cut", counts[0, 1] / total)
    yield Figure(f"{folder}: the velocity's gestures a cut", counts[1, 1] / total)
    yield Figure(f"{folder}: named in the worst play", min(share for share, count in shares if count))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("model", type=Path)
    arguments = parser.parse_args()
    held_out = set(ghostplay.load_weights(arguments.model, "a gesture recogniser")[1]["held_out"])
    return report(one for folder in EARLY_S for one in figures(arguments.data, folder, arguments.model, held_out))


if __name__ == "__main__":
    sys.exit(main())
