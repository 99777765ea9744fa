"""The duel: its players' order, its speed, the learned defence beside the control, and the fencer beside a person.

    python benchmarks/duel.py DATA [--part order|blocks|stability|fencer]...

DATA has replays/ of Beat Saber, whose right hands stand in for people who swing a sword, and BVH files of real
swordplay in other-games/swordplay/.
"""

import argparse
import json
import logging
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import ghostplay
from figures import Figure, report
from plays import beat_saber

RUNS, PLAYERS = 16, ("novice", "casual", "skilled", "expert", "elite")
LONG_S = 600


def opponent(**settings):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "duel.json").write_text(json.dumps({"opponents": [settings]}), encoding="utf-8")
        return ghostplay.read_levels(folder).levels[0]


def against(level, motion):
    return ghostplay.score(ghostplay.Replay(level=level, player=ghostplay.Player("anyone"), motion=motion)).result


def order(_):
    source, speeds = ghostplay.read_levels(ghostplay.example("duel")), []
    for level in ghostplay.playtest(source, runs=RUNS, workers=2).levels:
        for player in level.players:
            yield Figure(f"{level.id}, {player.name}'s accuracy, with {player.pass_rate:.0%} won", player.accuracy)
        yield Figure(f"{level.id}, least step", np.diff([one.accuracy for one in level.players]).min(), low=1e-9)
        yield Figure(f"{level.id}, findings", len(level.findings), high=0)
    for player in PLAYERS[0], *PLAYERS:  # the first warms up
        start_s = time.process_time()
        played_s = sum(
            np.ptp(ghostplay.play(source, level="Defensive", player=player, seed=n).motion.times_s) for n in range(4)
        )
        speeds.append(played_s / (time.process_time() - start_s))
    yield Figure("times faster than real time, with the slowest player to simulate", min(speeds[1:]), low=50)
    yield Figure("the same, with the quickest", max(speeds[1:]))


def people(data):
    """Each replay's motion, from 0 s and with the head at the origin."""
    for path in sorted(data.glob("replays/*.bsor")):
        motion = beat_saber().read_motion(path)
        poses = motion.poses.copy()
        poses[..., :3] -= np.median(poses[:, ghostplay.Part.HEAD, :3], axis=0) * (1, 0, 1)
        yield ghostplay.Motion(motion.times_s - motion.times_s[0], poses)


def blocks(data):
    """The strikes are made against an opponent who neither defends nor attacks, and then shown to each defence."""
    bare = opponent(defence="none", attacks_per_s=0, seconds=120)
    motions = {name: [ghostplay.play(bare, player=name, seed=n).motion for n in range(2)] for name in PLAYERS}
    for name, own in (motions | {"people": list(people(data))}).items():
        counts = {}
        for defence in "clips", "learned":
            results = [against(opponent(defence=defence, attacks_per_s=0, seconds=120), motion) for motion in own]
            counts[defence] = [sum(int(one.labels[kind].sum()) for one in results) for kind in ("blocked", "landed")]
        shares = {defence: blocked / (blocked + landed) for defence, (blocked, landed) in counts.items()}
        yield Figure(f"{name}: the control blocks, of {sum(counts['clips'])} strikes", shares["clips"])
        yield Figure(
            f"{name}: the learned defence, of {sum(counts['learned'])}", shares["learned"], low=shares["clips"]
        )


def stability(data):
    level, pieces, end_s = opponent(attacks_per_s=0, seconds=LONG_S), [], 0.0
    for motion in people(data):
        pieces.append(ghostplay.Motion(motion.times_s + end_s, motion.poses))
        end_s = pieces[-1].times_s[-1] + 0.01
    results = {"the planner": ghostplay.play(level).result, "people": against(level, ghostplay.Motion.join(pieces))}
    for name, result in results.items():
        body = result.actors[0]
        lengths_m = np.array([np.linalg.norm(body.points[:, a] - body.points[:, b], axis=1) for a, b, _ in body.limbs])
        errors_cm, minute = 100 * np.abs(lengths_m - lengths_m[:, :1]), len(body.points) * 60 // LONG_S
        yield Figure(f"{name}: a bone's length is off in the first minute, cm", errors_cm[:, :minute].mean())
        yield Figure(f"{name}: and in the tenth", errors_cm[:, -minute:].mean(), high=2)
        yield Figure(
            f"{name}: the farthest that any joint is from the hips, m",
            np.linalg.norm(body.points - body.points[:, :1], axis=-1).max(),
            high=1.3,
        )
        for words, rounds in ("first", slice(40)), ("last", slice(-40, None)):
            blocked, landed = (result.labels[kind][rounds].sum() for kind in ("blocked", "landed"))
            yield Figure(f"{name}: blocked in the {words} two minutes", blocked / max(blocked + landed, 1))


def fencer(data):
    """The trainer reports what its takes hold."""
    real = [{"defender": path} for path in sorted(data.glob("other-games/swordplay/*.bvh"))]
    logging.getLogger("ghostplay").setLevel(logging.ERROR)  # they have no attacker
    for name, takes in {"the person": {"recordings": real}, "the fencer's defence": {"sparring_minutes": 5}}.items():
        with tempfile.TemporaryDirectory() as folder:
            settings = {**takes, "steps": 1, "held_out_share": 0}
            (first,) = ghostplay.train({"trainer": "defence", "settings": settings}, folder).reports
        yield from (Figure(f"{name}: {key}", value) for key, value in first.figures.items() if key.startswith("top"))
    sword = ghostplay.play(opponent(attacks_per_s=3), player="novice").result.actors[1]
    speeds = np.linalg.norm(np.diff(sword.points, axis=0), axis=-1) / np.diff(sword.times_s)[:, None]
    for end, speed in zip(("hand", "tip"), np.quantile(speeds, 0.99, axis=0), strict=True):
        yield Figure(f"an opponent who attacks all the time: top {end} m/s", speed)


def main():
    parts = {part.__name__: part for part in (order, blocks, stability, fencer)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--part", action="append", choices=parts)
    arguments = parser.parse_args()
    return report(figure for name in arguments.part or parts for figure in parts[name](arguments.data))


if __name__ == "__main__":
    sys.exit(main())
