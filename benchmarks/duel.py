"""Measure the sword duel.

    python benchmarks/duel.py DATA [--part order|blocks|stability|fencer]...

DATA has replays/ of Beat Saber, whose right hands stand in for people who swing a sword, and BVH files of real
swordplay in other-games/swordplay/. The parts are:

    order      whether the five players rank in order, and the speed of a duel
    blocks     the strikes that the learned defence blocks, beside the control, which plays fixed clips
    stability  whether the learned defence's body drifts in a ten-minute fight
    fencer     the speed and reach of the synthetic fencer, beside a person's
"""

import json
import logging
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import ghostplay
from cli import add_part_flag, add_workers_flag, make_parser
from figures import Figure, report
from plays import PLAYERS, beat_saber

RUNS = 16
LONG_FIGHT_S = 600
ROUNDS_IN_TWO_MINUTES = 40


def make_level(**settings):
    """Create a duel against one opponent with these settings."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "duel.json").write_text(json.dumps({"opponents": [settings]}), encoding="utf-8")
        return ghostplay.read_levels(folder).levels[0]


def score_motion(level, motion):
    """Play a fixed motion against a level's opponent, and return the result."""
    return ghostplay.score(ghostplay.Replay(level=level, player=ghostplay.Player("anyone"), motion=motion)).result


def read_human_motions(data):
    """Yield each replay's motion, shifted to start at 0 s with the head above the origin."""
    for path in sorted(data.glob("replays/*.bsor")):
        motion = beat_saber().read_motion(path)
        poses = motion.poses.copy()
        poses[..., :3] -= np.median(poses[:, ghostplay.Part.HEAD, :3], axis=0) * (1, 0, 1)
        yield ghostplay.Motion(motion.times_s - motion.times_s[0], poses)


def simulation_speed(source, player):
    """Return the seconds of duel that are simulated in one second of CPU time."""
    start_s = time.process_time()
    runs = (ghostplay.play(source, level="Defensive", player=player, seed=seed) for seed in range(4))
    played_s = sum(np.ptp(run.motion.times_s) for run in runs)
    return played_s / (time.process_time() - start_s)


def measure_order(args):
    """Playtest the example's opponents, and time a duel."""
    source = ghostplay.read_levels(ghostplay.example("duel"))
    for level in ghostplay.playtest(source, runs=RUNS, workers=args.workers).levels:
        for player in level.players:
            yield Figure(f"{level.id}, {player.name}'s accuracy, with {player.pass_rate:.0%} won", player.accuracy)
        steps = np.diff([player.accuracy for player in level.players])
        yield Figure(f"{level.id}, smallest step between players", steps.min(), low=1e-9)
        yield Figure(f"{level.id}, findings", len(level.findings), high=0)
    simulation_speed(source, PLAYERS[0])  # warm up
    speeds = [simulation_speed(source, player) for player in PLAYERS]
    yield Figure("times faster than real time, with the slowest player to simulate", min(speeds), low=50)
    yield Figure("  with the fastest", max(speeds))


def count_blocks(defence, motions):
    """Return the fraction of the motions' strikes that a defence blocks, and the number of strikes."""
    results = [score_motion(make_level(defence=defence, attacks_per_s=0, seconds=120), motion) for motion in motions]
    blocked = sum(int(result.labels["blocked"].sum()) for result in results)
    landed = sum(int(result.labels["landed"].sum()) for result in results)
    return blocked / (blocked + landed), blocked + landed


def measure_blocks(args):
    """Record strikes against a passive opponent, and replay the same strikes against each defence."""
    passive = make_level(defence="none", attacks_per_s=0, seconds=120)
    motions_by_attacker = {
        name: [ghostplay.play(passive, player=name, seed=seed).motion for seed in range(2)] for name in PLAYERS
    }
    motions_by_attacker["people"] = list(read_human_motions(args.data))
    for name, motions in motions_by_attacker.items():
        control_rate, control_strikes = count_blocks("clips", motions)
        learned_rate, learned_strikes = count_blocks("learned", motions)
        yield Figure(f"{name}: the control blocks, of {control_strikes} strikes", control_rate)
        yield Figure(f"{name}: the learned defence, of {learned_strikes}", learned_rate, low=control_rate)


def measure_stability(args):
    """Compare the opponent's body and blocks at the start and at the end of a long fight."""
    level = make_level(attacks_per_s=0, seconds=LONG_FIGHT_S)
    pieces = []
    start_s = 0.0
    for motion in read_human_motions(args.data):
        pieces.append(ghostplay.Motion(motion.times_s + start_s, motion.poses))
        start_s = pieces[-1].times_s[-1] + 0.01
    results = {
        "the planner": ghostplay.play(level).result,
        "people": score_motion(level, ghostplay.Motion.join(pieces)),
    }
    for name, result in results.items():
        joints = result.actors[0].points  # (frames, joints, 3)
        bones = result.actors[0].limbs
        lengths_m = np.array([np.linalg.norm(joints[:, start] - joints[:, end], axis=1) for start, end, _ in bones])
        errors_cm = 100 * np.abs(lengths_m - lengths_m[:, :1])
        minute_frames = len(joints) * 60 // LONG_FIGHT_S
        yield Figure(f"{name}: error in bone length in the first minute, cm", errors_cm[:, :minute_frames].mean())
        yield Figure(f"{name}: and in the tenth", errors_cm[:, -minute_frames:].mean(), high=2)
        from_hips_m = np.linalg.norm(joints - joints[:, :1], axis=-1)
        yield Figure(f"{name}: largest distance of a joint from the hips, m", from_hips_m.max(), high=1.3)
        for period, rounds in ("first", slice(ROUNDS_IN_TWO_MINUTES)), ("last", slice(-ROUNDS_IN_TWO_MINUTES, None)):
            blocked = result.labels["blocked"][rounds].sum()
            landed = result.labels["landed"][rounds].sum()
            yield Figure(f"{name}: blocked in the {period} two minutes", blocked / max(blocked + landed, 1))


def measure_fencer(args):
    """Compare top speeds and reach. The defence trainer reports these for its training data, so one step is run."""
    recordings = [{"defender": path} for path in sorted(args.data.glob("other-games/swordplay/*.bvh"))]
    logging.getLogger("ghostplay").setLevel(logging.ERROR)  # the trainer warns that the recordings have no attacker
    sources = {"the person": {"recordings": recordings}, "the fencer's defence": {"sparring_minutes": 5}}
    for name, source in sources.items():
        with tempfile.TemporaryDirectory() as folder:
            settings = {**source, "steps": 1, "held_out_share": 0}
            (first_report,) = ghostplay.train({"trainer": "defence", "settings": settings}, folder).reports
        for key, value in first_report.figures.items():
            if key.startswith("top"):
                yield Figure(f"{name}: {key}", value)
    sword = ghostplay.play(make_level(attacks_per_s=3), player="novice").result.actors[1]
    speeds = np.linalg.norm(np.diff(sword.points, axis=0), axis=-1) / np.diff(sword.times_s)[:, None]
    for end, speed in zip(("hand", "tip"), np.quantile(speeds, 0.99, axis=0), strict=True):
        yield Figure(f"an opponent who attacks all the time: top {end} m/s", speed)


PARTS = {"order": measure_order, "blocks": measure_blocks, "stability": measure_stability, "fencer": measure_fencer}


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    add_part_flag(parser, PARTS)
    add_workers_flag(parser, default=2)
    args = parser.parse_args()
    return report(figure for part in args.part or PARTS for figure in PARTS[part](args))


if __name__ == "__main__":
    sys.exit(main())
