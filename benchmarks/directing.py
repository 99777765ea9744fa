"""The Promptable Game Model, on wordings and plays that it was not trained on.

    python benchmarks/directing.py [--part NAME]... [--captions out/captions] [--weights 'out/pgm-{game}']

swings, keyframes, duels, speed and understanding need no data. distances needs the captions of directing_data.py, and
the baselines of examples/training/pgm-reconstruction-*.yaml. encoders needs the captions too, and downloads each
encoder. pictures needs that script's frames.
"""

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from scipy.stats import binomtest

import ghostplay
from figures import Figure, report
from ghostplay import DIRECTIONS, Part, Player, Replay, axes_of
from ghostplay_pgm.api import direct, distances, psnr

ANY = -np.inf
SHIPPED = Path(__file__).parents[1] / "plugins" / "ghostplay_pgm" / "shipped"
WORDINGS = yaml.safe_load(Path(__file__).with_name("wordings.yaml").read_text(encoding="utf-8"))
UNSUPPORTED = yaml.safe_load(Path(__file__).with_name("unsupported_wordings.yaml").read_text(encoding="utf-8"))
SWING_S, WITHIN_DEG = 0.08, 35  # a swing's way is that of the tip, from this long before its time until as long after
HUMAN_HAND_M_S, HUMAN_BLADE_DEG_S = (6.4, 16.3), (1525, 4271)  # 99th percentiles of whole plays
HUMAN_KINK_M_S = 9  # of a hand's change of velocity in a frame: the 99.9th percentile of the captioned human plays
ENCODERS = (
    "sentence-transformers/all-MiniLM-L6-v2",
    "intfloat/e5-small-v2",
    "google-t5/t5-small",
)
TO_WIN = "wins the exchange", "comes away the winner", "gets the upper hand and scores", "ends up beating the rival"
BEFORE_S, EXCHANGE_S = 1.0, 2.2


def script(options, game, **keys):
    return {"game": game, **({"weights": options.weights.format(game=game)} if options.weights else {}), **keys}


def wordings(name):
    return [(hand, way, text) for hand, ways in WORDINGS[name].items() for way, texts in ways.items() for text in texts]


def off_deg(motion, hand, way, at_s):
    poses = motion.at([at_s - SWING_S, at_s + SWING_S]).poses[:, Part[hand.upper()]]
    x, y, _ = np.diff(poses[:, :3] + axes_of(poses)[:, 2], axis=0)[0]
    return abs((np.degrees(np.arctan2(y, x)) - 45 * DIRECTIONS.index(way) + 180) % 360 - 180)


def speeds(motion):
    """Of both hands in each frame: metres a second, and the blades' degrees a second."""
    hands, steps_s = motion.poses[:, Part.LEFT :].astype(float), np.diff(motion.times_s)[:, None]
    blades = axes_of(hands)[..., 2, :]
    turns = np.arccos((blades[1:] * blades[:-1]).sum(-1).clip(-1, 1))
    return np.linalg.norm(np.diff(hands[..., :3], axis=0), axis=-1) / steps_s, np.degrees(turns) / steps_s


def swings(options):
    """Two swings in a script of three seconds."""
    asked, rng = wordings(options.wordings), np.random.default_rng(0)
    pairs = rng.permutation(len(asked)).reshape(-1, 2)
    for samples in 16, 1:
        rows, motions = [], []
        for seed, pair in enumerate(pairs):
            own = [(at_s + rng.uniform(-0.2, 0.2), *asked[row]) for at_s, row in zip((0.9, 2.1), pair, strict=True)]
            actions = [{"at_s": at_s, "text": text} for at_s, _, _, text in own]
            directed = direct(script(options, "beatsaber", seconds=3, actions=actions, samples=samples), seed=seed)
            motions.append(directed.actors["player"])
            for (at_s, hand, way, _), answer in zip(own, directed.answers, strict=True):
                is_read = (answer.read_as.get("hand"), answer.read_as.get("direction")) == (hand, way)
                rows.append((DIRECTIONS.index(way), off_deg(motions[-1], hand, way, at_s) <= WITHIN_DEG, is_read))
        ways, is_met, is_read = np.array(rows).T
        yield Figure(f"swings within 35 degrees, best of {samples}", is_met.mean(), 0.75 if samples > 1 else ANY)
        if samples > 1:
            yield Figure("  in the worst direction", min(is_met[ways == way].mean() for way in range(8)), ANY)
            yield Figure("  wordings read right", is_read.mean(), ANY)
            yield Figure("  within 35 degrees, of those", is_met[is_read > 0].mean(), ANY)
            hands, blades = (np.concatenate(one) for one in zip(*map(speeds, motions), strict=True))
            yield Figure("  hand speed, 99th percentile, m/s", np.quantile(hands, 0.99), ANY, HUMAN_HAND_M_S[1])
            yield Figure("  blade speed, 99th percentile, deg/s", np.quantile(blades, 0.99), ANY, HUMAN_BLADE_DEG_S[1])
            yield Figure("  hand speed, highest, m/s", hands.max(), ANY, HUMAN_HAND_M_S[1])


def keyframes(options):
    """Random places within reach, at times that fall between frames. Half of the scripts swing too."""
    rng, errors_m, near, far, kinks = np.random.default_rng(0), [], [], [], []
    for seed in range(40):
        keys = []
        for at_s in np.array([0.5, 1.5, 2.6]) + rng.uniform(-0.3, 0.3, 3):
            part = str(rng.choice(["left", "right", "right", "head"]))
            low, high = ((-0.3, 1.2, -0.1), (0.3, 1.75, 0.2)) if part == "head" else ((-0.6, 0.7, 0.1), (0.6, 1.9, 0.6))
            keys.append({"at_s": at_s, "part": part, "position": rng.uniform(low, high).tolist()})
        actions = [{"at_s": 1.0, "text": "slashes down with the right hand"}] * (seed % 2)
        motion = direct(script(options, "beatsaber", seconds=3, keyframes=keys, actions=actions), seed=seed).actors[
            "player"
        ]
        velocities = np.diff(motion.poses[..., :3], axis=0) / np.diff(motion.times_s)[:, None, None]
        for key in keys:
            part, frame = Part[key["part"].upper()], int(np.abs(motion.times_s - key["at_s"]).argmin())
            errors_m.append(np.linalg.norm(motion.places_at(key["at_s"])[part] - key["position"]))
            near.append(np.linalg.norm(velocities[frame - 3 : frame + 3, part], axis=-1).max())
            kinks.append(np.linalg.norm(np.diff(velocities[frame - 3 : frame + 3, part], axis=0), axis=-1).max())
        far.append(np.linalg.norm(np.diff(velocities[:, Part.LEFT :], axis=0), axis=-1).max())
    yield Figure("keyframes' largest error, m", max(errors_m), ANY, 0.02)
    yield Figure("  highest speed within three frames of one, m/s", max(near), ANY, HUMAN_HAND_M_S[1])
    yield Figure("  largest change of velocity in a frame there, m/s", max(kinks), ANY, HUMAN_KINK_M_S)
    yield Figure("  the same, anywhere", max(far), ANY)


def lost_exchanges(count, first_seed):
    """Each is a hit taken, with none landed within a second, in a new play against one of the example's opponents."""
    narrator = ghostplay.component("game", "duel").narrator()
    levels, rng = ghostplay.read_levels(ghostplay.example("duel")).levels, np.random.default_rng(first_seed)
    for seed in range(first_seed, first_seed + 100 * count):
        level, name = levels[seed % len(levels)], str(rng.choice(["novice", "casual", "skilled"]))
        run = ghostplay.play(level, player=name, seed=seed, until_s=15, game="duel")
        actions = narrator.actions({"player": run.motion}, run.result)
        lost = [one.at_s for one in actions if one.who == "player" and one.facts.get("outcome") == "lost"]
        if lost := [at_s for at_s in lost if 2 < at_s < 13]:
            yield Replay(level=level, player=Player(name), motion=run.motion, recorded=run.result), rng.choice(lost)
            if not (count := count - 1):
                return


def is_won(result, from_s):
    """By the rules: a hit is landed in the stretch, and none is taken."""
    blows = {one.name for row in result.phases.values() for one in row if one.start_s >= from_s}
    return "landed" in blows and not any(one.start_s >= from_s for one in result.incidents)


def wins(options, cases, samples, *, is_prompted):
    found = []
    for seed, (replay, at_s) in enumerate(cases):
        actions = [{"at_s": at_s, "text": TO_WIN[seed % len(TO_WIN)]}] * is_prompted
        keys = {"from_s": at_s - BEFORE_S, "seconds": EXCHANGE_S, "actions": actions, "samples": samples}
        result = direct(script(options, "duel", **keys), seed=seed, replay=replay).replay.recorded
        found.append(is_won(result, at_s - BEFORE_S))
    return np.array(found)


def duels(options):
    """One sample is quick and seldom wins, so it gets five times as many exchanges."""
    cases = [*lost_exchanges(5 * options.exchanges, 1000 if options.wordings == "test" else 0)]
    for samples, own in (16, cases[: options.exchanges]), (1, cases):
        asked, unasked = (wins(options, own, samples, is_prompted=one) for one in (True, False))
        yield Figure(f"{len(own)} lost exchanges won, best of {samples}", asked.mean(), 0.5 if samples > 1 else ANY)
        yield Figure("  without the prompt", unasked.mean())
        if changed := int((asked != unasked).sum()):
            yield Figure("  the sign test's p", binomtest(int((asked > unasked).sum()), changed).pvalue)


def speed(options):
    keys = script(options, "beatsaber", seconds=3, actions=[{"at_s": 1, "text": "slashes down with the right hand"}])
    direct(keys)
    start_s = time.perf_counter()
    direct(keys, seed=1)
    yield Figure("seconds for three of motion, once loaded", time.perf_counter() - start_s, ANY, 10)


def answers_to(options, game, texts):
    actions = [{"at_s": 0, "text": text} for text in texts]
    return direct(script(options, game, seconds=0.1, samples=1, actions=actions)).answers


def understanding(options):
    """Count the instructions that are called not understood. Only the others can be reported as met."""
    groups = [("beatsaber", "swings", [text for *_, text in wordings(options.wordings)])]
    groups += [(game, "plain", texts) for game, texts in UNSUPPORTED["plain"][options.wordings].items()]
    groups += [(game, *group) for game, own in UNSUPPORTED[options.wordings].items() for group in own.items()]
    for game, name, texts in groups:
        count = sum(bool(answer.not_understood) for answer in answers_to(options, game, texts))
        yield Figure(f"{game}, {name}: not understood, of {len(texts)}", count)


def tasks(options):
    for game, human in ("beatsaber", True), ("beatsaber", False), ("duel", False):
        models = {"diffusion": options.weights and options.weights.format(game=game)}
        models["reconstruction"] = options.baselines.format(game=game)
        for task, rows in distances(options.captions / game, models, human=human).items():
            print(f"{game}, {'human' if human else 'synthetic'}: {task}")
            for name, figures in rows.items():
                print(f"  {name:16}", *(f"{key} {value:.3f} " for key, value in figures.items()))
            lead = min(
                rows[name][key] / rows["diffusion"][key] for name in [*rows][1:] for key in rows[name] if "FD" in key
            )
            yield Figure(f"{game}, {task}: the next best FD over diffusion's", lead, 1)


def pictures(options):
    for game in "beatsaber", "duel":
        found = psnr(options.frames / game, options.renderers.format(game=game))
        yield from (Figure(f"{game}, {name}, dB", value) for name, value in found.items())


def encoders(options):
    """The same aggregator learns on each. The development wordings are read."""
    asked = wordings("development")
    for encoder in options.encoder or ENCODERS:
        with tempfile.TemporaryDirectory() as folder:
            words = {"encoder": encoder, "captions": 8000, "steps": 1000}
            settings = {"captions": str(options.captions.resolve() / "beatsaber"), "steps": 0, "words": words}
            ghostplay.train({"trainer": "pgm", "preset": "cpu", "settings": settings}, folder)
            weights = Path(options.weights.format(game="beatsaber")) if options.weights else SHIPPED / "beatsaber"
            shutil.copy(weights / "animation.safetensors", folder)
            actions = [{"at_s": 0, "text": text} for *_, text in asked]
            answers = direct({"seconds": 0.1, "samples": 1, "actions": actions, "weights": folder}).answers
        read = [(one.read_as.get("hand"), one.read_as.get("direction")) for one in answers]
        yield Figure(
            f"{encoder}: wordings read right", np.mean([a == b[:2] for a, b in zip(read, asked, strict=True)]), ANY
        )


PARTS = {
    "swings": swings,
    "keyframes": keyframes,
    "duels": duels,
    "speed": speed,
    "understanding": understanding,
    "distances": tasks,
    "pictures": pictures,
    "encoders": encoders,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--part", action="append", choices=list(PARTS))
    parser.add_argument("--captions", type=Path, default=Path("out/captions"))
    parser.add_argument("--weights", help="a folder, in which {game} stands for the game; by default the shipped ones")
    parser.add_argument("--frames", type=Path, default=Path("out/frames"))
    parser.add_argument("--renderers", default=str(SHIPPED / "{game}"), help="as --weights, for the synthesis models")
    parser.add_argument("--baselines", default="out/pgm-reconstruction-{game}")
    parser.add_argument("--wordings", choices=list(WORDINGS), default="test", help="development has other duels too")
    parser.add_argument("--exchanges", type=int, default=40)
    parser.add_argument("--encoder", action="append")
    options = parser.parse_args()
    return report(figure for part in options.part or [*PARTS][:5] for figure in PARTS[part](options))


if __name__ == "__main__":
    sys.exit(main())
