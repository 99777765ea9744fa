"""Measure how the time and the memory of `ghostplay dataset build` grow with the number of replays.

    python benchmarks/datasets.py DATA [--replays N]

DATA has clips/ of BSOR files. They are copied with new timestamps, so that each copy counts as another play, into tar
files of 20 as in BOXRR-23.
"""

import io
import itertools
import resource
import sys
import tarfile
import tempfile
from pathlib import Path

from bsor.Bsor import make_bsor

import ghostplay
from cli import make_parser, make_pool
from figures import Figure, report, time_call

REPLAYS_PER_TAR = 20


def write_tars(folder, clips, count):
    """Write `count` distinct copies of the clips into tar files."""
    folder.mkdir()
    for index, clip in zip(range(count), itertools.cycle(clips)):
        recording = make_bsor(io.BytesIO(clip.read_bytes()))
        recording.info.timestamp = str(index)
        buffer = io.BytesIO()
        recording.write(buffer)
        content = buffer.getvalue()
        member = tarfile.TarInfo(f"{index}.bsor")
        member.size = len(content)
        with tarfile.open(folder / f"{index // REPLAYS_PER_TAR}.tar", "a") as archive:
            archive.addfile(member, io.BytesIO(content))


def measure_build(folder):
    """Return the wall time of building a dataset, and this process's peak memory. Call it in a new process."""
    ghostplay.build_dataset(folder / "0.tar", f"{folder}-warm")  # load the kernels before timing
    wall_s = time_call(lambda: ghostplay.build_dataset(folder, f"{folder}-set"))
    return wall_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure_size(clips, count):
    """Return the wall time and the peak memory of building a dataset of `count` replays."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "replays")
        write_tars(folder, clips, count)
        with make_pool(1) as pool:
            return pool.apply(measure_build, [folder])


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--replays", type=int, default=124, help="the size of the smaller dataset")
    args = parser.parse_args()
    clips = sorted(args.data.glob("clips/*.bsor"))
    small_s, small_memory = measure_size(clips, args.replays)
    large_s, large_memory = measure_size(clips, 10 * args.replays)
    return report(
        [
            Figure("replays per second, on one core", 10 * args.replays / large_s),
            Figure("relative time at ten times the size", large_s / small_s, high=12),
            Figure("relative peak memory at ten times the size", large_memory / small_memory, high=1.05),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
