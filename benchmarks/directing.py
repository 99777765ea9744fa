"""Measure the Promptable Game Model on wordings and plays that it was not trained on.

    python benchmarks/directing.py [--part NAME]... [--captions out/captions] [--weights 'out/pgm-{game}']

These parts need no data, and run by default:

    swings         whether prompted swings go in the direction asked for
    keyframes      whether the motion passes through keyframes, and does so smoothly
    duels          whether a prompt to win turns lost exchanges into won ones
    speed          the time for three seconds of motion
    understanding  which instructions are reported as not understood

These need the captions or the frames that directing_data.py makes:

    distances      the paper's tasks, beside the baselines of examples/training/pgm-reconstruction-*.yaml
    pictures       the synthesis model's PSNR
    encoders       how many wordings each text encoder reads correctly; this downloads the encoders
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from scipy.stats import binomtest

import ghostplay
from cli import add_part_flag, make_parser
from figures import NO_MIN, Figure, report, time_call
from ghostplay import DIRECTIONS, Part, Player, Replay, axes_of
from ghostplay_pgm.api import direct, distances, psnr

SHIPPED = Path(__file__).parents[1] / "plugins" / "ghostplay_pgm" / "shipped"
WORDINGS = yaml.safe_load(Path(__file__).with_name("wordings.yaml").read_text(encoding="utf-8"))
UNSUPPORTED = yaml.safe_load(Path(__file__).with_name("unsupported_wordings.yaml").read_text(encoding="utf-8"))
ENCODERS = ("sentence-transformers/all-MiniLM-L6-v2", "intfloat/e5-small-v2", "google-t5/t5-small")

HALF_SWING_S = 0.08  # a swing's direction is that of the tip, from this long before its time until as long after
TOLERANCE_DEG = 35
# The highest 99th percentile among whole human plays.
MAX_HAND_SPEED_M_S = 16.3
MAX_BLADE_SPEED_DEG_S = 4271
# A hand's change of velocity in one frame: the 99.9th percentile of the captioned human plays.
MAX_VELOCITY_CHANGE_M_S = 9
# The corners of the boxes in which keyframes are drawn, in metres.
HEAD_BOX = (-0.3, 1.2, -0.1), (0.3, 1.75, 0.2)
HAND_BOX = (-0.6, 0.7, 0.1), (0.6, 1.9, 0.6)
SLASH_DOWN = "slashes down with the right hand"

WIN_PROMPTS = (
    "wins the exchange",
    "comes away the winner",
    "gets the upper hand and scores",
    "ends up beating the rival",
)
LEAD_IN_S = 1.0  # an exchange is replayed from this long before the hit
EXCHANGE_S = 2.2


def make_script(args, game, **keys):
    """Create a script for `direct`, with the weights that the command line names."""
    script = {"game": game, **keys}
    if args.weights:
        script["weights"] = args.weights.format(game=game)
    return script


def list_wordings(split):
    """List (hand, direction, text) for the development or the test wordings."""
    return [
        (hand, direction, text)
        for hand, directions in WORDINGS[split].items()
        for direction, texts in directions.items()
        for text in texts
    ]


def is_read_correctly(answer, hand, direction):
    """Return whether an instruction was read as a swing of this hand in this direction."""
    return answer.read_as.get("hand") == hand and answer.read_as.get("direction") == direction


def swing_error_deg(motion, hand, direction, at_s):
    """Return the angle between a direction and the path of the saber's tip at a time."""
    poses = motion.at([at_s - HALF_SWING_S, at_s + HALF_SWING_S]).poses[:, Part[hand.upper()]]
    tips = poses[:, :3] + axes_of(poses)[:, 2]
    x, y, _ = tips[1] - tips[0]
    return abs((np.degrees(np.arctan2(y, x)) - 45 * DIRECTIONS.index(direction) + 180) % 360 - 180)


def hand_and_blade_speeds(motion):
    """Return the hands' speeds in m/s and the blades' in degrees per second, each as (frames - 1, hands)."""
    hands = motion.poses[:, Part.LEFT :].astype(float)
    steps_s = np.diff(motion.times_s)[:, None]
    blades = axes_of(hands)[..., 2, :]
    turns = np.arccos((blades[1:] * blades[:-1]).sum(-1).clip(-1, 1))
    return np.linalg.norm(np.diff(hands[..., :3], axis=0), axis=-1) / steps_s, np.degrees(turns) / steps_s


def measure_swings(args):
    """Prompt every wording once, two to a script of three seconds."""
    wordings = list_wordings(args.wordings)
    rng = np.random.default_rng(0)
    pairs = rng.permutation(len(wordings)).reshape(-1, 2)
    for samples in 16, 1:
        rows = []
        speeds = []
        for seed, pair in enumerate(pairs):
            swings = [
                (at_s + rng.uniform(-0.2, 0.2), *wordings[index]) for at_s, index in zip((0.9, 2.1), pair, strict=True)
            ]
            actions = [{"at_s": at_s, "text": text} for at_s, _, _, text in swings]
            directed = direct(make_script(args, "beatsaber", seconds=3, actions=actions, samples=samples), seed=seed)
            motion = directed.actors["player"]
            speeds.append(hand_and_blade_speeds(motion))
            for (at_s, hand, direction, _), answer in zip(swings, directed.answers, strict=True):
                is_within = swing_error_deg(motion, hand, direction, at_s) <= TOLERANCE_DEG
                rows.append((DIRECTIONS.index(direction), is_within, is_read_correctly(answer, hand, direction)))
        directions, are_within, are_read = np.array(rows).T
        yield Figure(f"swings within 35 degrees, best of {samples}", are_within.mean(), 0.75 if samples > 1 else NO_MIN)
        if samples > 1:
            yield Figure("  in the worst direction", min(are_within[directions == index].mean() for index in range(8)))
            yield Figure("  wordings read correctly", are_read.mean())
            yield Figure("  within 35 degrees, of those", are_within[are_read > 0].mean())
            hands, blades = np.concatenate(speeds, axis=1)
            yield Figure("  hand speed, 99th percentile, m/s", np.quantile(hands, 0.99), high=MAX_HAND_SPEED_M_S)
            yield Figure("  blade speed, 99th percentile, deg/s", np.quantile(blades, 0.99), high=MAX_BLADE_SPEED_DEG_S)
            yield Figure("  hand speed, max, m/s", hands.max(), high=MAX_HAND_SPEED_M_S)


def random_keyframes(rng):
    """Draw three keyframes within reach, at times that fall between frames."""
    keyframes = []
    for at_s in np.array([0.5, 1.5, 2.6]) + rng.uniform(-0.3, 0.3, 3):
        part = str(rng.choice(["left", "right", "right", "head"]))
        low, high = HEAD_BOX if part == "head" else HAND_BOX
        keyframes.append({"at_s": at_s, "part": part, "position": rng.uniform(low, high).tolist()})
    return keyframes


def max_velocity_change(velocities):
    """Return the largest change of velocity from one frame to the next."""
    return np.linalg.norm(np.diff(velocities, axis=0), axis=-1).max()


def measure_keyframes(args):
    """Direct 40 scripts of random keyframes. Half of them also ask for a swing."""
    rng = np.random.default_rng(0)
    errors_m = []
    speeds_near = []
    changes_near = []
    changes_anywhere = []
    for seed in range(40):
        keyframes = random_keyframes(rng)
        actions = [{"at_s": 1.0, "text": SLASH_DOWN}] if seed % 2 else []
        script = make_script(args, "beatsaber", seconds=3, keyframes=keyframes, actions=actions)
        motion = direct(script, seed=seed).actors["player"]
        velocities = np.diff(motion.poses[..., :3], axis=0) / np.diff(motion.times_s)[:, None, None]
        for keyframe in keyframes:
            part = Part[keyframe["part"].upper()]
            frame = int(np.abs(motion.times_s - keyframe["at_s"]).argmin())
            velocities_near = velocities[frame - 3 : frame + 3, part]
            errors_m.append(np.linalg.norm(motion.places_at(keyframe["at_s"])[part] - keyframe["position"]))
            speeds_near.append(np.linalg.norm(velocities_near, axis=-1).max())
            changes_near.append(max_velocity_change(velocities_near))
        changes_anywhere.append(max_velocity_change(velocities[:, Part.LEFT :]))
    yield Figure("keyframes' largest error, m", max(errors_m), high=0.02)
    yield Figure("  highest speed within three frames of one, m/s", max(speeds_near), high=MAX_HAND_SPEED_M_S)
    yield Figure("  largest change of velocity in a frame there, m/s", max(changes_near), high=MAX_VELOCITY_CHANGE_M_S)
    yield Figure("  the same, anywhere", max(changes_anywhere))


def find_lost_exchanges(count, first_seed):
    """List (replay, time) for lost exchanges, each from a new duel against one of the example's opponents.

    An exchange is lost if the player takes a hit and lands none within a second.
    """
    narrator = ghostplay.component("game", "duel").narrator()
    levels = ghostplay.read_levels(ghostplay.example("duel")).levels
    rng = np.random.default_rng(first_seed)
    exchanges = []
    for seed in range(first_seed, first_seed + 100 * count):
        level = levels[seed % len(levels)]
        name = str(rng.choice(["novice", "casual", "skilled"]))
        run = ghostplay.play(level, player=name, seed=seed, until_s=15, game="duel")
        lost_s = [
            action.at_s
            for action in narrator.actions({"player": run.motion}, run.result)
            if action.who == "player" and action.facts.get("outcome") == "lost" and 2 < action.at_s < 13
        ]
        if lost_s:
            replay = Replay(level=level, player=Player(name), motion=run.motion, recorded=run.result)
            exchanges.append((replay, rng.choice(lost_s)))
        if len(exchanges) == count:
            break
    return exchanges


def is_won(result, from_s):
    """Return whether, by the game's rules, the player lands a hit after a time and takes none."""
    phases = {phase.name for track in result.phases.values() for phase in track if phase.start_s >= from_s}
    return "landed" in phases and not any(incident.start_s >= from_s for incident in result.incidents)


def replay_exchanges(args, exchanges, samples, *, is_prompted):
    """Direct each exchange again, and return whether it is now won."""
    outcomes = []
    for seed, (replay, at_s) in enumerate(exchanges):
        actions = [{"at_s": at_s, "text": WIN_PROMPTS[seed % len(WIN_PROMPTS)]}] if is_prompted else []
        from_s = at_s - LEAD_IN_S
        script = make_script(args, "duel", from_s=from_s, seconds=EXCHANGE_S, actions=actions, samples=samples)
        outcomes.append(is_won(direct(script, seed=seed, replay=replay).replay.recorded, from_s))
    return np.array(outcomes)


def measure_duels(args):
    """Compare win rates with and without the prompt. One sample is quick and seldom wins, so it gets more exchanges."""
    all_exchanges = find_lost_exchanges(5 * args.exchanges, first_seed=1000 if args.wordings == "test" else 0)
    for samples, exchanges, target in (16, all_exchanges[: args.exchanges], 0.5), (1, all_exchanges, NO_MIN):
        prompted = replay_exchanges(args, exchanges, samples, is_prompted=True)
        unprompted = replay_exchanges(args, exchanges, samples, is_prompted=False)
        yield Figure(f"{len(exchanges)} lost exchanges won, best of {samples}", prompted.mean(), low=target)
        yield Figure("  without the prompt", unprompted.mean())
        changed = int((prompted != unprompted).sum())
        if changed:
            yield Figure("  the sign test's p", binomtest(int((prompted > unprompted).sum()), changed).pvalue)


def measure_speed(args):
    """Time one short script."""
    script = make_script(args, "beatsaber", seconds=3, actions=[{"at_s": 1, "text": SLASH_DOWN}])
    direct(script)  # load the models before timing
    yield Figure("seconds for three seconds of motion, once loaded", time_call(lambda: direct(script, seed=1)), high=10)


def read_instructions(script, texts):
    """Return how `direct` reads each text, while generating as little motion as it can."""
    actions = [{"at_s": 0, "text": text} for text in texts]
    return direct(script | {"seconds": 0.1, "samples": 1, "actions": actions}).answers


def measure_understanding(args):
    """Count the instructions that are reported as not understood. Only the others can be reported as met."""
    groups = [("beatsaber", "swings", [text for _, _, text in list_wordings(args.wordings)])]
    groups += [(game, "plain", texts) for game, texts in UNSUPPORTED["plain"][args.wordings].items()]
    groups += [
        (game, name, texts) for game, kinds in UNSUPPORTED[args.wordings].items() for name, texts in kinds.items()
    ]
    for game, name, texts in groups:
        answers = read_instructions(make_script(args, game), texts)
        count = sum(bool(answer.not_understood) for answer in answers)
        yield Figure(f"{game}, {name}: not understood, of {len(texts)}", count)


def measure_distances(args):
    """Print each model's distances on the paper's tasks. Diffusion should have the lowest Fréchet distance (FD)."""
    for game, is_human in ("beatsaber", True), ("beatsaber", False), ("duel", False):
        models = {
            "diffusion": args.weights.format(game=game) if args.weights else None,
            "reconstruction": args.baselines.format(game=game),
        }
        for task, metrics_by_model in distances(args.captions / game, models, human=is_human).items():
            print(f"{game}, {'human' if is_human else 'synthetic'}: {task}")
            for model, metrics in metrics_by_model.items():
                print(f"  {model:16}", *(f"{name} {value:.3f} " for name, value in metrics.items()))
            ratios = [
                value / metrics_by_model["diffusion"][name]
                for model, metrics in metrics_by_model.items()
                if model != "diffusion"
                for name, value in metrics.items()
                if "FD" in name
            ]
            yield Figure(f"{game}, {task}: the best baseline's FD relative to diffusion's", min(ratios), low=1)


def measure_pictures(args):
    """Measure each game's synthesis model on held-out frames."""
    for game in "beatsaber", "duel":
        for name, value in psnr(args.frames / game, args.renderers.format(game=game)).items():
            yield Figure(f"{game}, {name}, dB", value)


def measure_encoders(args):
    """Train the same aggregator on each text encoder, and have it read the development wordings."""
    wordings = list_wordings("development")
    weights = Path(args.weights.format(game="beatsaber")) if args.weights else SHIPPED / "beatsaber"
    for encoder in args.encoder or ENCODERS:
        settings = {
            "captions": str(args.captions.resolve() / "beatsaber"),
            "steps": 0,
            "words": {"encoder": encoder, "captions": 8000, "steps": 1000},
        }
        with tempfile.TemporaryDirectory() as folder:
            ghostplay.train({"trainer": "pgm", "preset": "cpu", "settings": settings}, folder)
            shutil.copy(weights / "animation.safetensors", folder)
            answers = read_instructions({"weights": folder}, [text for _, _, text in wordings])
        are_correct = [
            is_read_correctly(answer, hand, direction)
            for answer, (hand, direction, _) in zip(answers, wordings, strict=True)
        ]
        yield Figure(f"{encoder}: wordings read correctly", np.mean(are_correct))


DEFAULT_PARTS = {
    "swings": measure_swings,
    "keyframes": measure_keyframes,
    "duels": measure_duels,
    "speed": measure_speed,
    "understanding": measure_understanding,
}
PARTS = DEFAULT_PARTS | {"distances": measure_distances, "pictures": measure_pictures, "encoders": measure_encoders}


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__, needs_data=False)
    add_part_flag(parser, PARTS)
    parser.add_argument("--captions", type=Path, default=Path("out/captions"), help="directing_data.py's captions")
    parser.add_argument("--weights", help="a folder, in which {game} stands for the game (default: the shipped ones)")
    parser.add_argument("--frames", type=Path, default=Path("out/frames"), help="directing_data.py's frames")
    parser.add_argument("--renderers", default=str(SHIPPED / "{game}"), help="as --weights, for the synthesis models")
    parser.add_argument("--baselines", default="out/pgm-reconstruction-{game}", help="as --weights, for the baselines")
    parser.add_argument("--wordings", choices=list(WORDINGS), default="test", help="the split, which also seeds duels")
    parser.add_argument("--exchanges", type=int, default=40, help="the number of lost exchanges to replay")
    parser.add_argument("--encoder", action="append", help="a text encoder to compare; may be repeated")
    args = parser.parse_args()
    return report(figure for part in args.part or DEFAULT_PARTS for figure in PARTS[part](args))


if __name__ == "__main__":
    sys.exit(main())
