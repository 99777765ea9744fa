"""Whether exemplars give the learned player a held-out person's skill and style.

    python benchmarks/styles.py DATA DATASET ORACLE [--people synthetic|human] [--set KEY=VALUE]...

DATASET is what training_data.py made of DATA, and ORACLE the weights from examples/training/oracle.yaml. A synthetic
person's exemplars are from their other plays. A human's are from a clip's 30 s, and the rest of that song is scored.
The learned player takes its likeliest motion, as choosing among candidates hides a weak player's errors.
"""

import argparse
import hashlib
import itertools
import multiprocessing
import sys
import tempfile
from pathlib import Path

import attrs
import numpy as np

import ghostplay
from cloning import SHOWN_S, accuracy
from figures import Figure, report
from ghostplay._cli.flags import parse_settings
from ghostplay._dataset.shards import write_shard
from ghostplay._dataset.shelf import CACHE_NAME, shelved
from ghostplay._dataset.watching import watch
from ghostplay._dataset.writing import writing
from ghostplay._registry.options import composer_for
from ghostplay._rollout import roll_out
from ghostplay_beatsaber.replays import read_replay
from ghostplay_ccm.generator import Ccm
from ghostplay_ccm.storage import load_oracle
from ghostplay_ccm.training.oracle import SEGMENTS, logits_for
from plays import split, whole_level

TOP = (1, 5, 10)
DRAWS = 6  # of segments; the paper takes the mean of six logits


@attrs.frozen(kw_only=True)
class Shown(Ccm):
    own: tuple = ()

    def _plays(self, model, player):
        return list(self.own)


@attrs.frozen
class Case:
    shown: tuple  # of Play
    level: ghostplay.Level
    from_s: float
    accuracy: float


def held_out_maps(data, dataset):
    game = composer_for(data, {}, game=dataset.game, registry=None).component("game")
    hashes = {play.map for play in dataset.plays("held-out")}
    with shelved([data / "maps"], game, dataset.folder / CACHE_NAME, 1) as shelf:
        return {map.hash: map for map in shelf if map.hash in hashes}


def synthetic_cases(data, dataset):
    maps, plays = held_out_maps(data, dataset), (play for play in dataset.plays("held-out") if play.synthetic)
    for _, (*shown, last) in itertools.groupby(plays, lambda play: play.player):
        yield Case(tuple(shown), ghostplay.read_levels(maps[last.map].path).level(last.level), 0, last.accuracy)


def human_cases(data, dataset):
    plays = {play.player: play for play in dataset.plays("held-out") if not play.mirrored}
    for clip in itertools.chain(*split(data)[1].values()):
        if play := plays.get(f"unnamed-{hashlib.sha256(clip.read_bytes()).hexdigest()[:12]}"):
            targets = read_replay(clip, None).recorded.targets
            yield Case((play,), whole_level(clip), SHOWN_S, accuracy(targets[targets["time_s"] > SHOWN_S]))


CASES = {"synthetic": synthetic_cases, "human": human_cases}


def imitated(job):
    """The accuracy, and how many of the case's rivals the oracle ranks above its person."""
    case, exemplars, rivals, oracle_path, settings = job
    composer = composer_for(Path(), {"generator": "ccm", "settings": settings}, game="beatsaber", registry=None)
    rig = composer.rig("expert")
    settings = attrs.asdict(rig.generator) | {"exemplars": exemplars, "own": case.shown}
    motion, result = roll_out(attrs.evolve(rig, generator=Shown(**settings)), case.level, np.random.default_rng(0))
    oracle = load_oracle(oracle_path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        with writing(Path(scratch), composer.game) as writer:
            facts = {"digest": "", "file": "", "player": "", "map": "", "synthetic": True, "accuracy": 0}
            replay = ghostplay.Replay(level=case.level, player=rig.player, motion=motion)
            writer.add(write_shard(writer.shards, ["0"], [watch(replay, rig.game, rig.simulator, **facts)]))
        plays = list(ghostplay.Dataset.open(scratch).plays())
        logits = logits_for(oracle, [plays], DRAWS * SEGMENTS, np.random.default_rng(0))[0].tolist()
    logits = dict(zip(oracle.players, logits, strict=True))
    rank = sum(logits[rival] > logits[case.shown[0].player] for rival in rivals)
    return accuracy(result.targets[result.targets["time_s"] > case.from_s]), rank


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("dataset", type=ghostplay.Dataset.open)
    parser.add_argument("oracle", type=Path)
    parser.add_argument("--people", action="append", choices=list(CASES))
    parser.add_argument("--set", action="append")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    settings, figures = parse_settings(["ccm.candidates=1", *(arguments.set or ())]), []
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for kind in arguments.people or CASES:
            cases, without = list(CASES[kind](arguments.data, arguments.dataset)), {}
            rivals = [case.shown[0].player for case in cases]
            for exemplars in 0, 5:
                jobs = [(case, exemplars, rivals, arguments.oracle, settings) for case in cases]
                guesses, ranks = np.array(pool.map(imitated, jobs, 1)).T
                found = {"r": np.corrcoef(guesses, [case.accuracy for case in cases])[0, 1]}
                found |= {f"top-{k}": (ranks < k).mean() for k in TOP}
                for name, value in found.items():
                    least = np.nextafter(without[name], 2) if exemplars else -np.inf
                    figures.append(
                        Figure(f"{len(cases)} {kind} people, {exemplars} exemplars: {name}", value, low=least)
                    )
                without = found
    return report(figures)


if __name__ == "__main__":
    sys.exit(main())
