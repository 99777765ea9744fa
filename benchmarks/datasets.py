"""How the time and the memory of `ghostplay dataset build` grow with the number of replays.

    python benchmarks/datasets.py DATA [--replays N]

DATA has clips/ of BSOR files. Each is copied under new player ids, into tars of 20 as in BOXRR-23.
"""

import argparse
import io
import itertools
import multiprocessing
import resource
import sys
import tarfile
import tempfile
from pathlib import Path

from bsor.Bsor import make_bsor

import ghostplay
from figures import Figure, report, seconds

PER_TAR = 20


def write_tars(folder, clips, count):
    folder.mkdir()
    for number, clip in zip(range(count), itertools.cycle(clips)):
        recording, copy = make_bsor(io.BytesIO(clip.read_bytes())), io.BytesIO()
        recording.info.timestamp = str(number)
        recording.write(copy)
        data = copy.getvalue()
        member = tarfile.TarInfo(f"{number}.bsor")
        member.size = len(data)
        with tarfile.open(folder / f"{number // PER_TAR}.tar", "a") as archive:
            archive.addfile(member, io.BytesIO(data))


def build(folder):
    """In a new process, whose peak is then the build's. Loading the kernels comes first, and is not timed."""
    ghostplay.build_dataset(folder / "0.tar", f"{folder}-warm")
    took_s = seconds(lambda: ghostplay.build_dataset(folder, f"{folder}-set"))
    return took_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--replays", type=int, default=124)
    arguments = parser.parse_args()
    clips, costs = sorted(arguments.data.glob("clips/*.bsor")), []
    with tempfile.TemporaryDirectory() as scratch:
        for count in arguments.replays, 10 * arguments.replays:
            write_tars(Path(scratch, str(count)), clips, count)
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                costs.append(pool.apply(build, [Path(scratch, str(count))]))
    (small_s, small_memory), (large_s, large_memory) = costs
    return report(
        [
            Figure("replays a second, on one core", 10 * arguments.replays / large_s),
            Figure("time at ten times the size", large_s / small_s, high=12),
            Figure("peak memory at ten times the size", large_memory / small_memory, high=1.05),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
