"""Measure how well the physical body follows simulated plays of whole levels, and human replays.

    python benchmarks/physics.py DATA [--weights FILE]

DATA has maps/, replays/, and a levels.tsv with the columns map, level and notes. The expert plays the levels. The
controller was tuned on the odd rows of that table and on every third replay, so this uses the even rows and the other
replays.
"""

import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import evolve

import ghostplay
from cli import add_workers_flag, make_parser, make_pool
from figures import NO_MAX, NO_MIN, Figure, report
from ghostplay import Part, axes_of
from plays import read_tsv

LEVEL_COUNTS = {"Normal": 5, "Hard": 5, "Expert": 10, "ExpertPlus": 4}
UP_TO_EXPERT = ("Normal", "Hard", "Expert")
MIN_NOTES = 100
WEAK_STRENGTH = 0.5
EYES_TO_CROWN_M = 0.1


class Job(NamedTuple):
    """One play for the body to follow."""

    group: str  # the row of the results that it counts towards
    path: Path  # a map, or a replay
    level_id: str | None  # None for a replay
    settings: dict  # the tracker's


def sample_levels(data):
    """Yield (difficulty, map, level id) for evenly spaced playable levels of each difficulty."""
    for difficulty, count in LEVEL_COUNTS.items():
        rows = [row for row in read_tsv(data / "levels.tsv") if row["level"] == f"Standard/{difficulty}"][::2]
        levels = [(data / "maps" / row["map"], row["level"]) for row in rows if int(row["notes"]) >= MIN_NOTES]
        levels = [
            (path, level_id) for path, level_id in levels if not ghostplay.read_levels(path).level(level_id).skipped
        ]
        for index in range(count):
            yield difficulty, *levels[int((index + 0.5) * len(levels) / count)]


def load_reference(job):
    """Return the replay to follow, and the player whose body follows it."""
    if job.level_id:
        player = ghostplay.Player("expert")
        run = ghostplay.play(job.path, level=job.level_id, player="expert")
        level = ghostplay.read_levels(job.path).level(job.level_id)
        return ghostplay.Replay(level=level, player=player, motion=run.motion), player
    replay = ghostplay.score(job.path).replay
    # The height in a replay is a setting in the game, and is often far from the player's real height.
    height_m = float(np.quantile(replay.motion.poses[:, Part.HEAD, 1], 0.9)) + EYES_TO_CROWN_M
    return replay, evolve(replay.player, height_m=height_m)


def interpolate_hands(motion, times_s):
    """Return each hand's position and blade direction, as (times, hands, 6). Frames without tracking are skipped."""
    is_tracked = np.linalg.norm(motion.poses[..., 3:], axis=-1).min(axis=1) > 0.5
    hands = motion.poses[is_tracked, Part.LEFT :]
    values = np.concatenate([hands[..., :3], axes_of(hands)[..., 2, :]], axis=-1)
    values = np.apply_along_axis(lambda column: np.interp(times_s, motion.times_s[is_tracked], column), 0, values)
    values[..., 3:] /= np.linalg.norm(values[..., 3:], axis=-1, keepdims=True)
    return values


def measure_play(job):
    """Have the body follow one play, and return its metrics by name."""
    tracker = ghostplay.component("tracker", "phc", settings={"phc": job.settings})
    replay, player = load_reference(job)
    tracker.track(replay.motion[:10], player, np.random.default_rng(0))  # compile before timing
    start_s = time.process_time()
    tracked = tracker.track(replay.motion, player, np.random.default_rng(0))
    cpu_s = time.process_time() - start_s
    duration_s = float(np.ptp(replay.motion.times_s))
    kinematic = ghostplay.score(replay).result
    physical = ghostplay.score(evolve(replay, motion=tracked)).result
    # Only frames within a second of a target count, as resting hands would lower the errors.
    targets_s = kinematic.targets["time_s"]
    is_playing = targets_s.searchsorted(tracked.times_s - 1) < targets_s.searchsorted(tracked.times_s + 1)
    reference = interpolate_hands(replay.motion, tracked.times_s[is_playing])
    hands = interpolate_hands(tracked, tracked.times_s[is_playing])
    cosines = (reference[..., 3:] * hands[..., 3:]).sum(axis=-1)
    effort = tracked.body.effort
    return {
        "fraction with no fall": all(setback.kind != "fall" for setback in tracked.body.setbacks),
        "median hand error, cm": 100 * np.median(np.linalg.norm(reference[..., :3] - hands[..., :3], axis=-1)),
        "median blade error, degrees": np.degrees(np.arccos(np.median(cosines).clip(-1, 1))),
        "fraction of accuracy kept": physical.accuracy / kinematic.accuracy,
        "times faster than the song": duration_s / cpu_s,
        "work, W": 1000 * effort["work_kj"][-1] / duration_s,
        "kcal per minute": effort["calories_kcal"][-1] / duration_s * 60,
        "peak arm fatigue, %": max(effort[f"{side}_arm_fatigue_percent"].max() for side in ("left", "right")),
    }


def target_bounds(group):
    """Return the (min, max) of each metric that has a target in this group."""
    bounds = {"times faster than the song": (20, NO_MAX)}
    if group in UP_TO_EXPERT:
        bounds["fraction of accuracy kept"] = (0.9, NO_MAX)
    if group == "Normal":
        bounds["median hand error, cm"] = (NO_MIN, 5)
        bounds["median blade error, degrees"] = (NO_MIN, 10)
    if group == "Expert":
        bounds["kcal per minute"] = (6.5, 13)
    return bounds


def summarise(groups):
    """Yield each group's mean metrics, and then the comparisons between groups."""
    means = {
        group: {name: np.mean([play[name] for play in plays]) for name in plays[0]} for group, plays in groups.items()
    }
    for group, metrics in means.items():
        for name, value in metrics.items():
            yield Figure(f"{group} ({len(groups[group])}), {name}", value, *target_bounds(group).get(name, ()))
    no_fall = np.mean([means[group]["fraction with no fall"] for group in UP_TO_EXPERT])
    yield Figure("Normal to Expert, fraction with no fall", no_fall, low=0.95)
    strong = means["ExpertPlus"]["fraction of accuracy kept"]
    weak = means["ExpertPlus, weak"]["fraction of accuracy kept"]
    yield Figure("ExpertPlus, accuracy lost at half strength", strong - weak, low=0)
    kcal_steps = np.diff([means[difficulty]["kcal per minute"] for difficulty in LEVEL_COUNTS])
    yield Figure("smallest rise in kcal per minute between difficulties", kcal_steps.min(), low=0)


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--weights", type=Path, help="a trained policy to add to the controller")
    add_workers_flag(parser)
    args = parser.parse_args()
    levels = list(sample_levels(args.data))
    replays = sorted(args.data.glob("replays/*.bsor"))
    settings = {"weights": args.weights}
    jobs = [Job(difficulty, path, level_id, settings) for difficulty, path, level_id in levels]
    jobs += [Job("human", path, None, settings) for index, path in enumerate(replays) if index % 3]
    jobs += [
        Job(f"{difficulty}, weak", path, level_id, settings | {"strength": WEAK_STRENGTH})
        for difficulty, path, level_id in levels
        if difficulty not in UP_TO_EXPERT
    ]
    groups = defaultdict(list)
    with make_pool(args.workers) as pool:
        for job, metrics in zip(jobs, pool.imap(measure_play, jobs), strict=True):
            print(job.group, job.path.name, *(f"{value:.3g}" for value in metrics.values()), sep="\t", file=sys.stderr)
            groups[job.group].append(metrics)
    return report(summarise(groups))


if __name__ == "__main__":
    sys.exit(main())
