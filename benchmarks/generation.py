"""Generated levels: their times beside mappers', their findings with and without the loop, and the time taken.

    python benchmarks/generation.py DATA [--only placement|levels] [--game NAME]...

DATA has songs/, with a folder for each that holds its audio, and perhaps a Beat Saber map.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import soundfile

import ghostplay
from figures import Figure, report
from ghostplay import Severity
from ragnarock_maps import frequencies

WITHIN_S, HARD = 0.05, 5


def f_score(ours_s, theirs_s):
    """Each time pairs with one other at most."""
    ours_s, paired = sorted(ours_s), 0
    for time_s in theirs_s:
        near = [one for one in ours_s if abs(one - time_s) <= WITHIN_S]
        if near:
            ours_s.remove(near[0])
            paired += 1
    return 2 * paired / (len(ours_s) + paired + len(theirs_s))


def placement(songs):
    for name in "pulse", "peaks":
        scores, tempos = {True: [], False: []}, []
        for path in songs:
            if not any(path.parent.glob("[Ii]nfo.dat")):
                continue
            designer = ghostplay.component("designer", "curves", settings={"curves": {"placement": name}})
            song, levels = designer.hear(path), ghostplay.read_levels(path.parent).levels
            tempos.append(abs(song.bpm - levels[0].beat_at(60)))
            for level in (level for level in levels if not level.skipped):
                theirs_s = sorted(level.chords())
                scores[level.rank >= HARD].append(f_score(song.moments_s[: len(theirs_s)] - song.lead_s, theirs_s))
        yield Figure(
            f"{name}, F-score on {len(scores[True])} levels from Hard",
            np.mean(scores[True]),
            *[0.78] * (name == "pulse"),
        )
        yield Figure(f"{name}, F-score on {len(scores[False])} easier levels", np.mean(scores[False]))
    yield Figure("largest gap from the mapper's BPM", max(tempos))


def generated(job):
    path, game, options = job
    with tempfile.TemporaryDirectory() as folder:
        start_s = time.process_time()
        result = ghostplay.generate(path, folder, game=game, **options)
    wanted = ghostplay.designs()[game]["aims"]
    wanted = [wanted[name] for name in options.get("difficulties", wanted)]
    return time.process_time() - start_s, [
        {
            "rating": level.rating,
            "gap": next(one.accuracy for one in level.players if one.name == meant["player"]) - meant["accuracy"],
            "rows": Counter(level.level.chords().values()),
            **{
                str(severity): sum(1 for one in level.findings if one.severity == severity)
                for severity in (Severity.ERROR, Severity.WARNING)
            },
        }
        for level, meant in zip(result.levels, wanted, strict=True)
    ]


def levels(songs, data, pool, games):
    for game in games or ghostplay.designs():
        warnings = []
        for label, options in ("without the loop", {"rounds": 0}), ("with it", {}):
            maps = [found for _, found in pool.map(generated, [(path, game, options) for path in songs], 1)]
            every = [level for found in maps for level in found]
            for severity in "error", "warning":
                bound = {"high": 0} if severity == "error" and not options else {}
                yield Figure(
                    f"{game}, {severity}s in {len(every)} levels {label}", sum(one[severity] for one in every), **bound
                )
            warnings.append(sum(one["warning"] for one in every))
            gap = np.mean([abs(one["gap"]) for one in every])
            yield Figure(f"{game}, mean gap from the wanted accuracy {label}", gap)
        yield Figure(
            f"{game}, share of the warnings that the loop removes", 1 - warnings[1] / max(warnings[0], 1), low=0.8
        )
        ratings = np.array([[level["rating"] for level in found] for found in maps])
        print(game, *ratings, sep="\n", file=sys.stderr)
        yield Figure(
            f"{game}, share of steps in difficulty at which the rating rises", (np.diff(ratings) > 0).mean(), low=1
        )
        if game == "ragnarock":
            rows = sum((level["rows"] for level in every), Counter())
            gaps = [abs(rows[tuple(zip(drums))] / rows.total() - share) for drums, share in frequencies(data).items()]
            yield Figure(f"{game}, largest gap from a row's share in community maps", max(gaps))
        longest = max(songs, key=lambda path: soundfile.info(path).duration)
        spent_s, _ = pool.apply(
            generated, [(longest, game, {"difficulties": ghostplay.designs()[game]["difficulties"][-1:]})]
        )
        yield Figure(
            f"{game}, seconds for one difficulty of three minutes",
            spent_s * 180 / soundfile.info(longest).duration,
            high=60,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=["placement", "levels"])
    parser.add_argument("--game", action="append", help="for the levels; by default, all")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    songs = sorted(arguments.data.glob("songs/*/*.[oe]gg"))
    figures = [] if arguments.only == "levels" else list(placement(songs))
    if arguments.only != "placement":
        with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
            figures += levels(songs, arguments.data, pool, arguments.game)
    return report(figures)


if __name__ == "__main__":
    sys.exit(main())
