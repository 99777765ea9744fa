"""Measure whether exemplars give the learned player a held-out person's skill and style.

    python benchmarks/styles.py DATA DATASET ORACLE [--people synthetic|human] [--candidates N]

DATASET is what training_data.py made from DATA. ORACLE is the classifier, trained by examples/training/oracle.yaml,
that identifies a person from their motion. A synthetic person's exemplars come from their other plays. A human's come
from a clip's 30 s, and the rest of that song is scored. The learned player takes its most likely motion, with no added
errors, so that only the exemplars tell people apart.
"""

import hashlib
import itertools
import sys
import tempfile
from collections import Counter
from pathlib import Path

import attrs
import numpy as np

import ghostplay
from cli import add_workers_flag, make_parser, make_pool
from cloning import CALIBRATION_S
from figures import NO_MIN, Figure, report
from plays import accuracy_with_multiplier, read_play, split_plays

TOP_K = (1, 5, 10)
SEGMENTS = 36  # the paper takes the mean of six logits, each of six segments


@attrs.frozen
class Case:
    """A person to imitate, and their real accuracy on a level from a given time."""

    person: str
    without_map: str | None  # the map that is scored, if the person has other plays to take exemplars from
    level: ghostplay.Level
    from_s: float
    accuracy: float


def synthetic_cases(data, dataset):
    """Yield the last play of each held-out synthetic person who has several."""
    play_counts = Counter(play.player for play in dataset.plays("held-out"))
    last_plays = {
        play.player: play for play in dataset.plays("held-out") if play.synthetic and play_counts[play.player] > 1
    }
    hashes = {play.map for play in last_plays.values()}
    sources = map(ghostplay.read_levels, sorted((data / "maps").iterdir()))
    maps = {source.hash: source for source in sources if source.hash in hashes}
    for play in last_plays.values():
        yield Case(play.player, play.map, maps[play.map].level(play.level), 0, play.accuracy)


def human_cases(data, dataset):
    """Yield each held-out clip that is in the dataset."""
    people = {play.player for play in dataset.plays("held-out")}
    _, held_out = split_plays(data)
    for clip in itertools.chain(*held_out.values()):
        person = f"unnamed-{hashlib.sha256(clip.read_bytes()).hexdigest()[:12]}"  # as a dataset names anonymous players
        if person in people:
            replay = read_play(clip)
            targets = replay.recorded.targets
            accuracy = accuracy_with_multiplier(targets[targets["time_s"] > CALIBRATION_S])
            yield Case(person, None, replay.level, CALIBRATION_S, accuracy)


CASES = {"synthetic": synthetic_cases, "human": human_cases}


@attrs.frozen
class Playback(ghostplay.Generator):
    """A generator that plays back a fixed motion, so that `synth_dataset` can store that motion in a dataset."""

    motion: ghostplay.Motion

    def propose(self, turn):
        """Propose the rest of the motion as the only plan."""
        rest = self.motion[int(self.motion.times_s.searchsorted(turn.recent.times_s[-1], "right")) :]
        return ghostplay.Plans(rest.times_s, rest.poses[None])


def imitate(case, settings, people, oracle_weights):
    """Imitate a person. Return the accuracy, and how many of `people` the oracle ranks above that person."""
    settings = settings | {"style": case.person, "without_map": case.without_map}
    run = ghostplay.play(case.level, player="elite", generator="ccm", settings={"ccm": settings})
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = ghostplay.LevelSet(path=Path(scratch), title="", hash="0" * 40, levels=(case.level,))
        dataset = ghostplay.synth_dataset(source, scratch, players=["expert"], generator=Playback(run.motion))
        oracle_settings = {"dataset": scratch, "segments": SEGMENTS}
        oracle = ghostplay.component("trainer", "ccm-oracle", settings={"ccm-oracle": oracle_settings})
        logits = oracle.identify(oracle_weights, list(dataset.plays()), np.random.default_rng(0))
    targets = run.result.targets
    accuracy = accuracy_with_multiplier(targets[targets["time_s"] > case.from_s])
    rank = sum(logits[person] > logits[case.person] for person in people)
    return accuracy, rank


def measure_imitation(pool, args, cases, exemplars):
    """Return Pearson's r of the real and imitated accuracies, and the oracle's top-k accuracy for each k."""
    settings = {"candidates": args.candidates, "plays": args.dataset.folder, "exemplars": exemplars}
    people = [case.person for case in cases]
    jobs = [(case, settings, people, args.oracle) for case in cases]
    accuracies, ranks = np.array(pool.starmap(imitate, jobs, chunksize=1)).T
    correlation = np.corrcoef(accuracies, [case.accuracy for case in cases])[0, 1]
    return {"r": correlation} | {f"top-{k}": (ranks < k).mean() for k in TOP_K}


def measure_people(pool, args, kind):
    """Yield the figures without exemplars and with five. Five should beat none in every top-k."""
    cases = list(CASES[kind](args.data, args.dataset))
    baseline = measure_imitation(pool, args, cases, exemplars=0)
    for name, value in baseline.items():
        yield Figure(f"{len(cases)} {kind} people, 0 exemplars: {name}", value)
    for name, value in measure_imitation(pool, args, cases, exemplars=5).items():
        low = NO_MIN if name == "r" else np.nextafter(baseline[name], np.inf)
        yield Figure(f"{len(cases)} {kind} people, 5 exemplars: {name}", value, low)


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("dataset", type=ghostplay.Dataset.open, help="the dataset with the held-out people")
    parser.add_argument("oracle", type=Path, help="the oracle's weights")
    parser.add_argument("--people", action="append", choices=list(CASES), help="imitate only these; may be repeated")
    parser.add_argument("--candidates", type=int, default=1, help="the number of plans to choose among")
    add_workers_flag(parser)
    args = parser.parse_args()
    with make_pool(args.workers) as pool:
        return report(figure for kind in args.people or CASES for figure in measure_people(pool, args, kind))


if __name__ == "__main__":
    sys.exit(main())
