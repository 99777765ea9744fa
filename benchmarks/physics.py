"""The physical body on whole levels and on human replays.

    python benchmarks/physics.py DATA [--weights FILE]

DATA has maps/, replays/, and a levels.tsv with the columns map, level and notes. The expert plays the levels. The
controller was tuned on odd rows of that table and on every third replay; these are even rows, and the other replays.
With --weights, that policy adds to the controller.
"""

import argparse
import multiprocessing
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from attrs import evolve

import ghostplay
from figures import Figure, report
from ghostplay import Part, axes_of
from plays import rows

COUNTS = {"Normal": 5, "Hard": 5, "Expert": 10, "ExpertPlus": 4}
KEEPS = {"Normal": 0.9, "Hard": 0.9, "Expert": 0.9}
KCAL_ON_EXPERT, WEAK = (6.5, 13), 0.5
ANY = -np.inf


def levels_in(data):
    """Spread evenly over the rows that can be played."""
    for name, count in COUNTS.items():
        own = [row for row in rows(data / "levels.tsv") if row["level"] == f"Standard/{name}"][::2]
        own = [(data / "maps" / row["map"], row["level"]) for row in own if int(row["notes"]) >= 100]
        own = [(path, id) for path, id in own if not ghostplay.read_levels(path).level(id).skipped]
        yield from ((name, *own[int((number + 0.5) * len(own) / count)]) for number in range(count))


def intended(path, id):
    """The play to follow, and the body that follows it."""
    if id:
        run, player = ghostplay.play(path, level=id, player="expert"), ghostplay.Player("expert")
        return ghostplay.Replay(level=ghostplay.read_levels(path).level(id), player=player, motion=run.motion), player
    replay = ghostplay.score(path).replay
    # The height in a replay is what its player told the game, and is often far from their own.
    height_m = float(np.quantile(replay.motion.poses[:, Part.HEAD, 1], 0.9)) + 0.1
    return replay, evolve(replay.player, height_m=height_m)


def hands_at(motion, times_s):
    """(times, hands, 6): each one's place and the way that it points. Frames with no tracking are passed over."""
    valid = np.linalg.norm(motion.poses[..., 3:], axis=-1).min(axis=1) > 0.5
    hands = motion.poses[valid, Part.LEFT :]
    values = np.concatenate([hands[..., :3], axes_of(hands)[..., 2, :]], axis=-1)
    values = np.apply_along_axis(lambda column: np.interp(times_s, motion.times_s[valid], column), 0, values)
    values[..., 3:] /= np.linalg.norm(values[..., 3:], axis=-1, keepdims=True)
    return values


def measured(job):
    _, path, id, settings = job
    tracker, (replay, person) = ghostplay.component("tracker", "phc", settings={"phc": settings}), intended(path, id)
    motion = replay.motion
    tracker.track(motion[:10], person, np.random.default_rng(0))  # compiling is not timed
    start_s = time.process_time()
    tracked = tracker.track(motion, person, np.random.default_rng(0))
    spent_s, length_s = time.process_time() - start_s, float(np.ptp(motion.times_s))
    kinematic, physical = (ghostplay.score(evolve(replay, motion=one)).result for one in (motion, tracked))
    targets_s = kinematic.targets["time_s"]  # a pause, in which the hands rest, would flatter the errors
    playing = targets_s.searchsorted(tracked.times_s - 1) < targets_s.searchsorted(tracked.times_s + 1)
    wanted, hands = (hands_at(one, tracked.times_s[playing]) for one in (motion, tracked))
    cosines = (wanted[..., 3:] * hands[..., 3:]).sum(axis=-1)
    effort = tracked.body.effort
    return {
        "share with no fall": all(setback.kind != "fall" for setback in tracked.body.setbacks),
        "median hand error, cm": 100 * np.median(np.linalg.norm(wanted[..., :3] - hands[..., :3], axis=-1)),
        "median blade error, degrees": np.degrees(np.arccos(np.median(cosines).clip(-1, 1))),
        "share of the accuracy kept": physical.accuracy / kinematic.accuracy,
        "times faster than the song": length_s / spent_s,
        "work, W": 1000 * effort["work_kj"][-1] / length_s,
        "kcal a minute": effort["calories_kcal"][-1] / length_s * 60,
        "peak arm fatigue, %": max(effort[f"{side}_arm_fatigue_percent"].max() for side in ("left", "right")),
    }


def figures(groups):
    means = {group: {key: np.mean([one[key] for one in own]) for key in own[0]} for group, own in groups.items()}
    for group, found in means.items():
        bounds = {"times faster than the song": (20, np.inf)}
        if group in KEEPS:
            bounds |= {"share of the accuracy kept": (KEEPS[group], np.inf)}
        if group == "Normal":
            bounds |= {"median hand error, cm": (ANY, 5), "median blade error, degrees": (ANY, 10)}
        if group == "Expert":
            bounds |= {"kcal a minute": KCAL_ON_EXPERT}
        for key, value in found.items():
            yield Figure(f"{group} ({len(groups[group])}), {key}", value, *bounds.get(key, ()))
    yield Figure(
        "Normal to Expert, share with no fall", np.mean([means[one]["share with no fall"] for one in KEEPS]), 0.95
    )
    strong, weak = (means[key]["share of the accuracy kept"] for key in ("ExpertPlus", "ExpertPlus, weak"))
    yield Figure("ExpertPlus, what half the strength costs", strong - weak, low=0)
    yield Figure("least rise in kcal a minute", np.diff([means[name]["kcal a minute"] for name in COUNTS]).min(), low=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--weights", type=Path)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    levels = list(levels_in(arguments.data))
    body = {"weights": arguments.weights}
    jobs = [(name, path, id, body) for name, path, id in levels]
    replays = sorted(arguments.data.glob("replays/*.bsor"))
    jobs += [("human", path, None, body) for number, path in enumerate(replays) if number % 3]
    jobs += [(f"{name}, weak", path, id, body | {"strength": WEAK}) for name, path, id in levels if name not in KEEPS]
    groups = defaultdict(list)
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for (group, path, *_), found in zip(jobs, pool.imap(measured, jobs), strict=True):
            print(group, path.name, *(f"{value:.3g}" for value in found.values()), sep="\t", file=sys.stderr)
            groups[group].append(found)
    return report(figures(groups))


if __name__ == "__main__":
    sys.exit(main())
