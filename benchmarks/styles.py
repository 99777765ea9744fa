"""Whether exemplars give the learned player a held-out person's skill and style.

    python benchmarks/styles.py DATA DATASET ORACLE [--people synthetic|human] [--candidates N]

DATASET is what training_data.py made of DATA, and ORACLE the weights from examples/training/oracle.yaml. A synthetic
person's exemplars are from their other plays. A human's are from a clip's 30 s, and the rest of that song is scored.
The learned player takes its likeliest motion, with no added errors, so that only the exemplars tell people apart.
"""

import argparse
import hashlib
import itertools
import logging
import multiprocessing
import sys
import tempfile
from collections import Counter
from pathlib import Path

import attrs
import numpy as np

import ghostplay
from cloning import SHOWN_S
from figures import Figure, report
from plays import multiplied, read_play, split

TOP = (1, 5, 10)
SEGMENTS = 36  # the paper takes the mean of six logits, each of six segments


@attrs.frozen
class Case:
    person: str
    without_map: str | None  # the map that is scored, if the person has other plays to show
    level: ghostplay.Level
    from_s: float
    accuracy: float


def synthetic_cases(data, dataset):
    plays = (play for play in dataset.plays("held-out") if play.synthetic)
    counts = Counter(play.player for play in dataset.plays("held-out"))
    lasts = {play.player: play for play in plays if counts[play.player] > 1}.values()
    sources = map(ghostplay.read_levels, sorted((data / "maps").iterdir()))
    maps = {source.hash: source for source in sources if source.hash in {play.map for play in lasts}}
    yield from (Case(one.player, one.map, maps[one.map].level(one.level), 0, one.accuracy) for one in lasts)


def human_cases(data, dataset):
    people = {play.player for play in dataset.plays("held-out")}
    for clip in itertools.chain(*split(data)[1].values()):
        if (person := f"unnamed-{hashlib.sha256(clip.read_bytes()).hexdigest()[:12]}") in people:
            targets = (replay := read_play(clip)).recorded.targets
            yield Case(person, None, replay.level, SHOWN_S, multiplied(targets[targets["time_s"] > SHOWN_S]))


CASES = {"synthetic": synthetic_cases, "human": human_cases}


@attrs.frozen
class Repeat(ghostplay.Generator):
    """Makes the same motion again, which is how a play gets into a dataset."""

    motion: ghostplay.Motion

    def propose(self, turn):
        rest = self.motion[int(self.motion.times_s.searchsorted(turn.recent.times_s[-1], "right")) :]
        return ghostplay.Plans(rest.times_s, rest.poses[None])


def imitated(case, settings, rivals, weights):
    """The accuracy, and how many of the case's rivals the oracle ranks above its person."""
    logging.disable(logging.WARNING)
    settings = settings | {"style": case.person, "without_map": case.without_map}
    run = ghostplay.play(case.level, player="elite", generator="ccm", settings={"ccm": settings})
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = ghostplay.LevelSet(path=Path(scratch), title="", hash="0" * 40, levels=(case.level,))
        dataset = ghostplay.synth_dataset(source, scratch, players=["expert"], generator=Repeat(run.motion))
        trainer = {"dataset": scratch, "segments": SEGMENTS}
        oracle = ghostplay.component("trainer", "ccm-oracle", settings={"ccm-oracle": trainer})
        logits = oracle.identify(weights, list(dataset.plays()), np.random.default_rng(0))
    targets = run.result.targets
    return multiplied(targets[targets["time_s"] > case.from_s]), sum(
        logits[one] > logits[case.person] for one in rivals
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("dataset", type=ghostplay.Dataset.open)
    parser.add_argument("oracle", type=Path)
    parser.add_argument("--people", action="append", choices=list(CASES))
    parser.add_argument("--candidates", type=int, default=1)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    settings, figures = {"candidates": arguments.candidates, "plays": arguments.dataset.folder}, []
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for kind in arguments.people or CASES:
            cases, without = list(CASES[kind](arguments.data, arguments.dataset)), {}
            rivals = [case.person for case in cases]
            for exemplars in 0, 5:
                jobs = [(case, settings | {"exemplars": exemplars}, rivals, arguments.oracle) for case in cases]
                guesses, ranks = np.array(pool.starmap(imitated, jobs, 1)).T
                found = {"r": np.corrcoef(guesses, [case.accuracy for case in cases])[0, 1]}
                found |= {f"top-{k}": (ranks < k).mean() for k in TOP}
                for name, value in found.items():
                    least = np.nextafter(without[name], 2) if exemplars and name != "r" else -np.inf
                    figures.append(
                        Figure(f"{len(cases)} {kind} people, {exemplars} exemplars: {name}", value, low=least)
                    )
                without = found
    return report(figures)


if __name__ == "__main__":
    sys.exit(main())
