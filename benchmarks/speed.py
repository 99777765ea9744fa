"""Speed and memory, as ratios within one run.

    python benchmarks/speed.py DATA [--replay NAME] [--map NAME] [--work NAME] [--release FOLDER] [--part NAME]...

DATA has replays/ and maps/. Whole commands play the map `--work`. The parts are timed on the hardest level of `--map`,
which must be the replay's. FOLDER holds another version's source, from `git archive` say, to measure beside this one.
"""

import argparse
import compileall
import functools
import json
import multiprocessing
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from bsor.Bsor import make_bsor

import ghostplay
from figures import Figure, ratio, report, seconds
from ghostplay import Plans
from versions import run

PLANS, FRAMES, STEPS = 32, 64, 20


def hardest(path):
    levels = (level for level in ghostplay.read_levels(path).levels if not level.skipped)
    return max(levels, key=lambda level: level.counts["notes"])


def play(level, generator="planner"):
    return ghostplay.play(
        level, player="expert", generator=generator, settings={"planner": {"candidates": PLANS}}
    ).motion


def steps_through(simulator, level, player, motion):
    """A call that takes steps spread through the level, each on plans that differ by a few centimetres."""
    rng, steps = np.random.default_rng(0), []
    for start in np.linspace(0, len(motion) - FRAMES, STEPS + 2)[1:-1].astype(int):
        state, ahead = simulator.start(level, player), motion[start : start + FRAMES]
        simulator.advance(state, motion[:start])
        steps.append((state, Plans(ahead.times_s, ahead.poses + rng.normal(0, 0.02, (PLANS, 1, 3, 7)))))
    return lambda: [simulator.evaluate(*step) for step in steps]


def repeated(level, times):
    """The level so many times over, by way of its file."""
    with tempfile.TemporaryDirectory() as scratch:
        ghostplay.component("game").write(
            ghostplay.LevelSet(path=Path(), title="", hash="", levels=(level,)), Path(scratch)
        )
        (file,) = (one for one in Path(scratch).iterdir() if one.name != "Info.dat")
        lists, beats = json.loads(file.read_bytes()), level.beat_at(level.last_s + 1)
        for name, rows in lists.items():
            if isinstance(rows, list):
                lists[name] = [
                    row | {key: row[key] + lap * beats for key in {"b", "tb"} & row.keys()}
                    for lap in range(times)
                    for row in rows
                ]
        file.write_text(json.dumps(lists), encoding="utf-8")
        return ghostplay.read_levels(scratch).levels[0]


def peak_megabytes(path):
    """Of a new process, which has imported no torch, playing the tenfold level."""
    play(repeated(hardest(path), 10))
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def parse(replay):
    with replay.open("rb") as file:
        make_bsor(file)


def parse_s(replay):
    """The yardstick: CPU time, in a new process, as the size of this one's heap would slow it."""
    code = "import sys, time; from bsor.Bsor import make_bsor; file = open(sys.argv[1], 'rb')"
    code += "; start = time.process_time(); make_bsor(file); print(time.process_time() - start)"
    return min(float(subprocess.check_output([sys.executable, "-c", code, replay])) for _ in range(3))


def playtest(path, source, *flags, **variables):
    """Its wall time and its CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        return run(["playtest", path.resolve(), "--out", "out", *flags], folder, source, **variables)


def one_more_run_s(path, source, runs=20, flags=()):
    """A time with those runs, and one without."""
    flags = "--level", hardest(path).id, "--player", "expert", "--workers", 1, *flags
    return [playtest(path, source, *flags, "--runs", count)[1] / runs for count in (1 + runs, 1)]


def first_playtest_s(source):
    """Of eight notes, with nothing compiled."""
    with tempfile.TemporaryDirectory() as scratch:
        game, tiny = ghostplay.component("game"), Path(scratch, "tiny")
        level = game.excerpt(level := hardest(game.example), level.first_s, level.notes["time_s"][7])
        game.write(ghostplay.LevelSet(path=Path(), title="", hash="", levels=(level,)), tiny)
        return playtest(tiny, source, NUMBA_CACHE_DIR=str(Path(scratch, "compiled")))[0], 0


def in_parses(options, name, measure, most, rounds):
    """All take turns, and the least of each time counts, as a shared machine's neighbours only ever slow it.

    `measure` gives a time, and what to take from it.
    """
    sources = [None, *filter(None, [options.release])]
    rows = [[(parse_s(options.replay), 0), *map(measure, sources)] for _ in range(rounds)]
    yardstick_s, ours_s, *theirs_s = np.subtract(*np.min(rows, axis=0).T)
    yield Figure(f"{name}, in parses of {yardstick_s:.3f} s", ours_s / yardstick_s, high=most)
    for other_s in theirs_s:
        yield Figure("  the release", other_s / yardstick_s)
        yield Figure("  ours over the release's", ours_s / other_s, high=1)


def commands(options):
    work, rounds = options.work, options.rounds
    for source in None, *filter(None, [options.release]):
        playtest(work, source, "--runs", 1, "--player", "expert")  # compiles
    yield from in_parses(options, "one more run, CPU", functools.partial(one_more_run_s, work), 0.75, rounds)
    yield from in_parses(options, "the default playtest, CPU", lambda one: (playtest(work, one)[1], 0), 60, rounds)
    yield from in_parses(options, "the first playtest, wall", first_playtest_s, 130, rounds)
    with tempfile.TemporaryDirectory() as caches:
        variables = {"GHOSTPLAY_CACHE_MB": "500", "XDG_CACHE_HOME": caches, "WIN_PD_OVERRIDE_LOCAL_APPDATA": caches}
        for name in "the default playtest, wall seconds", "  again, from the cache":
            yield Figure(name, playtest(work, None, **variables)[0])


def learned(options):
    for name, runs, *flags in ("ccm", 4, "--generator", "ccm"), ("torchsaber", 12, "--simulator", "torchsaber"):
        measure = functools.partial(one_more_run_s, options.work, runs=runs, flags=flags)
        yield from in_parses(options, f"one more run with {name}, CPU", measure, np.inf, options.rounds)


def parts(options):
    replay, path, yardstick = options.replay, options.map, functools.partial(parse, options.replay)
    level = hardest(path)
    motion, tenfold = play(level), repeated(level, 10)
    yield Figure("reads and scorings in one parse", ratio(yardstick, lambda: ghostplay.score(replay)), low=5)
    yield Figure("the same, reading the whole map too", ratio(yardstick, lambda: ghostplay.score(replay, map=path)))
    yield Figure("times faster than the song", float(motion.times_s[-1]) / seconds(lambda: play(level)), low=200)
    yield Figure("cost of ten times the length", ratio(lambda: play(tenfold), lambda: play(level), 5), high=11)
    if sys.platform == "linux":
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            yield Figure("peak memory of ten times the length, MB", pool.apply(peak_megabytes, [path]), high=300)
            yield Figure("peak memory of the default playtest, MB", pool.apply(playtest_mb, [options.work]), high=300)
    play(level, "ccm")
    yield Figure("ccm, times faster than the song", level.last_s / seconds(lambda: play(level, "ccm")), low=30)
    for name, least in ("rules", 500), ("torchsaber", 8):
        steps = steps_through(ghostplay.component("simulator", name), level, ghostplay.Player("expert"), motion)
        yield Figure(f"{name} steps in one parse", STEPS * ratio(yardstick, steps), low=least)


def playtest_mb(path):
    """Of the largest process. Call it in a process that has had no child."""
    import resource  # not on Windows

    playtest(path, None)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


PARTS = {one.__name__: one for one in (commands, parts, learned)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--replay", default="bang-normal.bsor")
    parser.add_argument("--map", default="bang.zip")
    parser.add_argument("--work", default="musette-maximum.zip")
    parser.add_argument("--release", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--part", choices=PARTS, action="append")
    options = parser.parse_args()
    options.replay = options.data / "replays" / options.replay
    options.map, options.work = (options.data / "maps" / name for name in (options.map, options.work))
    for source in Path(__file__).parents[1], *filter(None, [options.release]):
        for name in "core", "games", "plugins":
            compileall.compile_dir(source / name, quiet=2)  # as pip does, in case Python may not keep its bytecode
    return report(figure for name in options.part or PARTS for figure in PARTS[name](options))


if __name__ == "__main__":
    sys.exit(main())
