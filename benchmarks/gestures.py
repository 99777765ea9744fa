"""Test the gesture recogniser on people who were held out of its training.

    ghostplay train examples/training/gestures.yaml --set settings.held_out_share=0.3 --out out/gestures-test
    python benchmarks/gestures.py DATA out/gestures-test/gestures.safetensors

The recogniser sees only the motion. A good cut is recognised if it falls in exactly one gesture of its hand, which
began before it and has the direction, out of eight, in which the game saw the saber move. The baseline takes its
gestures from the direction of the tip's velocity.
"""

import hashlib
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import ghostplay
from cli import make_parser
from figures import Figure, report
from ghostplay import DIRECTIONS, Part
from plays import beat_saber, read_play

TIMESTAMP_CORRECTIONS_S = {"replays": 0.0, "clips": 1 / 30}  # by folder; the clips' frames are stamped early
MIN_TIP_SPEED_M_S = 3.0  # the baseline's gesture lasts while the tip is this fast and stays in one octant
NO_GESTURE = -1


def to_octant(radians):
    """Round angles to the index of one of eight directions."""
    return np.round(radians / (np.pi / 4)).astype(int) % 8


def recognise_gestures(motion, model):
    """Return the recogniser's gestures, as rows of (hand, octant, start_s, end_s)."""
    rows = [
        (Part[gesture["hand"].upper()], DIRECTIONS.index(gesture["direction"]), gesture["start_s"], gesture["end_s"])
        for gesture in ghostplay.gestures(motion, model=model).columns().rows()
    ]
    return np.array(rows).reshape(-1, 4)


def baseline_gestures(motion):
    """Return the gestures that the tip's velocity gives, as rows of (hand, octant, start_s, end_s)."""
    times_s = motion.times_s.astype(float)
    rows = []
    for hand in Part.LEFT, Part.RIGHT:
        tips = motion.poses[:, hand, :3] + ghostplay.axes_of(motion.poses[:, hand])[:, 2]
        x, y, z = np.diff(tips, axis=0).T / np.diff(times_s)
        is_fast = np.sqrt(x * x + y * y + z * z) > MIN_TIP_SPEED_M_S
        octants = np.where(is_fast, to_octant(np.arctan2(y, x)), NO_GESTURE)
        starts = np.flatnonzero(np.diff(octants, prepend=NO_GESTURE - 1))
        starts_s = times_s[1:][starts]
        ends_s = np.r_[starts_s[1:] - 1e-3, times_s[-1]]
        rows += zip([hand] * len(starts), octants[starts], starts_s, ends_s, strict=True)
    return np.array([row for row in rows if row[1] != NO_GESTURE]).reshape(-1, 4)


def good_cuts(recorded, until_s):
    """Return the good cuts that the game recorded before a time, as rows of (hand, octant, time_s)."""
    hands = recorded.measures["hand"]
    times_s = recorded.targets["judged_s"]
    is_kept = np.isfinite(hands) & (times_s < until_s)
    octants = to_octant(np.radians(recorded.measures["heading_deg"][is_kept]))
    return np.column_stack([hands[is_kept], octants, times_s[is_kept]])


def count_recognised(gestures, cuts):
    """Count the cuts that fall in exactly one gesture of their hand, and share its direction."""
    hands, octants, starts_s, ends_s = gestures.T
    count = 0
    for hand, octant, time_s in cuts:
        contains_cut = (hands == hand) & (starts_s < time_s) & (time_s <= ends_s)
        if contains_cut.sum() == 1 and octants[contains_cut][0] == octant:
            count += 1
    return count


def measure_folder(data, folder, model, held_out_hashes):
    """Yield the figures for the held-out plays in one folder."""
    paths = sorted(data.glob(f"{folder}/*.bsor"))
    paths = [path for path in paths if hashlib.sha256(path.read_bytes()).hexdigest() in held_out_hashes]
    totals = Counter()
    rates = []
    for path in paths:
        stored = beat_saber().read_motion(path)
        motion = ghostplay.Motion(stored.times_s + TIMESTAMP_CORRECTIONS_S[folder], stored.poses)
        cuts = good_cuts(read_play(path).recorded, motion.times_s[-1])
        gestures = recognise_gestures(motion, model)
        baseline = baseline_gestures(motion)
        recognised = count_recognised(gestures, cuts)
        totals.update(
            cuts=len(cuts),
            recognised=recognised,
            gestures=len(gestures),
            baseline_recognised=count_recognised(baseline, cuts),
            baseline_gestures=len(baseline),
        )
        if len(cuts):
            rates.append(recognised / len(cuts))
    yield Figure(f"{folder}: good cuts in {len(paths)} held-out plays", totals["cuts"])
    yield Figure(f"{folder}: fraction recognised", totals["recognised"] / totals["cuts"], low=0.8)
    yield Figure(f"{folder}: fraction recognised by the baseline", totals["baseline_recognised"] / totals["cuts"])
    yield Figure(f"{folder}: gestures per cut", totals["gestures"] / totals["cuts"])
    yield Figure(f"{folder}: the baseline's gestures per cut", totals["baseline_gestures"] / totals["cuts"])
    yield Figure(f"{folder}: fraction recognised in the worst play", min(rates))


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("model", type=Path, help="the weights of a recogniser that was trained with people held out")
    args = parser.parse_args()
    _, metadata = ghostplay.load_weights(args.model, "a gesture recogniser")
    held_out = set(metadata["held_out"])
    return report(
        figure
        for folder in TIMESTAMP_CORRECTIONS_S
        for figure in measure_folder(args.data, folder, args.model, held_out)
    )


if __name__ == "__main__":
    sys.exit(main())
