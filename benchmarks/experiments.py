"""Measure how `ghostplay run` scales with the number of workers and of jobs.

    python benchmarks/experiments.py DATA [--map NAME] [--only workers|jobs]

DATA has maps/. Every time is that of a whole command, including its start and its summary. Workers are compared on
whole songs. Numbers of jobs are compared on plays of one second, so that bookkeeping is most of the cost.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from cli import make_parser
from figures import Figure, report

SONGS = 400
FEW_JOBS = 1000
MANY_JOBS = 10_000
ROUNDS = 3


def run_experiment(map_path, jobs, workers, **settings):
    """Run an experiment. Return its wall time, and the peak memory of its largest process."""
    config = {
        "maps": [str(map_path.absolute())],
        "levels": ["Standard/Expert"],
        "players": ["expert"],
        "out": "out",
        "seeds": list(range(jobs)),
        **settings,
    }
    command = [sys.executable, "-m", "ghostplay", "run", "study.yaml", "--workers", str(workers)]
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "study.yaml").write_text(json.dumps(config), "utf-8")
        process = subprocess.Popen(command, cwd=scratch, stdout=subprocess.DEVNULL)
        start_s = time.perf_counter()
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start_s
    if status:
        sys.exit("the experiment failed")
    return wall_s, usage.ru_maxrss


def measure_workers(map_path):
    """Compare one worker with two. They alternate and the minimum time counts, as a shared machine's speed drifts."""
    rounds = [
        [[run_experiment(map_path, jobs, workers)[0] for workers in (1, 2)] for jobs in (2, SONGS)]
        for _ in range(ROUNDS)
    ]
    overhead_s, total_s = np.min(rounds, axis=0)  # each is (one worker, two workers)
    net_s = total_s - overhead_s
    yield Figure("whole songs per second, on one worker", SONGS / total_s[0])
    yield Figure(f"speed-up with two workers, over {SONGS} songs", total_s[0] / total_s[1], low=1.9)
    yield Figure("  excluding the time of a two-song experiment", net_s[0] / net_s[1], low=1.9)
    yield Figure("  that time on two workers, s", overhead_s[1])


def measure_jobs(map_path):
    """Compare a small and a large number of very short jobs."""
    few_s, few_memory = run_experiment(map_path, FEW_JOBS, workers=1, until_s=1)
    many_s, many_memory = run_experiment(map_path, MANY_JOBS, workers=1, until_s=1)
    yield Figure("milliseconds per short job", 1000 * many_s / MANY_JOBS)
    yield Figure(f"time of {MANY_JOBS:,} jobs relative to {FEW_JOBS:,}", many_s / few_s, high=12)
    yield Figure("  their relative peak memory", many_memory / few_memory, high=1.1)


PARTS = {"workers": measure_workers, "jobs": measure_jobs}


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--map", default="bang.zip", help="a map in DATA/maps with an Expert level")
    parser.add_argument("--only", choices=list(PARTS), help="measure only this")
    args = parser.parse_args()
    map_path = args.data / "maps" / args.map
    run_experiment(map_path, jobs=1, workers=1)  # compile before timing
    parts = [args.only] if args.only else PARTS
    return report(figure for part in parts for figure in PARTS[part](map_path))


if __name__ == "__main__":
    sys.exit(main())
