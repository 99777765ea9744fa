"""Check that a Ray cluster that loses a node gives the same results as one machine, and measure the driver's cost.

    python benchmarks/cluster.py DATA [--maps N]

DATA has maps/. The cluster is a head and two nodes of one core each, all on the loopback address. Each command runs in
its own mount namespace with its maps on a private file system, which no node can see. That needs Linux's `unshare`.
"""

import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pyarrow.parquet as pq

import ghostplay
from cli import make_parser
from figures import Figure, report

# Nothing may listen beyond this machine or connect out of it. docs/researchers/experiments.md gives Ray's defaults.
os.environ |= {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0", "RAY_USAGE_STATS_ENABLED": "0", "GHOSTPLAY_CACHE_MB": "0"}
os.environ["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
NODE_OPTIONS = {"resources": {"TPU": 0}, "object_store_memory": 1 << 29, "node_ip_address": "127.0.0.1"}
# A prefix for a command. It copies maps/ to a private mount at private/, and then runs the command.
MOUNT_SCRIPT = 'mount -t tmpfs tmpfs private && cp "$0"/* private && exec "$@"'
WITH_PRIVATE_MAPS = ["unshare", "--map-root-user", "--mount", "sh", "-c", MOUNT_SCRIPT, "maps"]


class CommandResult(NamedTuple):
    """A command's output and cost. The CPU time and the memory include the child processes that it waited for."""

    output: bytes
    wall_s: float
    cpu_s: float
    peak_mb: float


def disable_api_server():
    """Keep Ray from starting its API server, which queries cloud metadata addresses whatever the options say."""
    from ray._private.node import Node

    if not hasattr(Node, "start_api_server"):
        raise SystemExit("this version of Ray cannot be kept from starting its API server")
    Node.start_api_server = lambda *_, **__: None


@contextmanager
def start_cluster():
    """Run a head and two worker nodes, without Ray's API server."""
    from ray.cluster_utils import Cluster

    disable_api_server()
    head_options = {"num_cpus": 0, "include_dashboard": False, **NODE_OPTIONS}
    cluster = Cluster(initialize_head=True, head_node_args=head_options)
    try:
        for _ in range(2):
            cluster.add_node(num_cpus=1, **NODE_OPTIONS)
        yield cluster
    finally:
        cluster.shutdown()


def run_command(folder, arguments, cluster=None, kill_after_s=None):
    """Run `ghostplay` on two local workers or on a cluster, and optionally kill a node while it runs."""
    executor_flags = ["--executor", "ray", "--address", cluster.address] if cluster else ["--workers", "2"]
    command = [*WITH_PRIVATE_MAPS, sys.executable, "-m", "ghostplay", *arguments, *executor_flags]
    start_s = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output)
        if kill_after_s:
            time.sleep(kill_after_s)
            assert process.poll() is None, "the command ended before the node was killed"
            assert not any((folder / "private").iterdir()), "the nodes can see the maps"
            cluster.remove_node(next(iter(cluster.worker_nodes)), allow_graceful=False)
        _, status, usage = os.wait4(process.pid, 0)
        assert not status, "the command failed"
        output.seek(0)
        return CommandResult(
            output=output.read(),
            wall_s=time.perf_counter() - start_s,
            cpu_s=usage.ru_utime + usage.ru_stime,
            peak_mb=usage.ru_maxrss / 1024,
        )


def measure_playtests(folder, paths):
    """Playtest the maps locally and on the cluster."""
    arguments = ["playtest", *paths, "--json"]
    local = run_command(folder, arguments)
    levels = sum(len(json.loads(line)["levels"]) for line in local.output.splitlines())
    yield Figure(f"CPU seconds per map, of {len(paths)} with {levels} levels, locally", local.cpu_s / len(paths))
    yield Figure("kB of JSON per map", len(local.output) / len(paths) / 1000)
    with start_cluster() as cluster:
        remote = run_command(folder, arguments, cluster, kill_after_s=local.wall_s / 2)
    yield Figure("the playtests' results are the same after losing a node", remote.output == local.output, low=1)
    yield Figure("the driver's CPU seconds per map, including its start", remote.cpu_s / len(paths))
    yield Figure("the driver's peak MB", remote.peak_mb)


def measure_experiment(folder, paths):
    """Run an experiment on the maps locally and on the cluster."""
    config = {"maps": paths, "players": ["casual", "expert"], "seeds": [0, 1, 2]}
    (folder / "study.yaml").write_text(json.dumps(config), "utf-8")
    local = run_command(folder, ["run", "study.yaml", "--out", "local"])
    with start_cluster() as cluster:
        run_command(folder, ["run", "study.yaml", "--out", "remote"], cluster, kill_after_s=0.75 * local.wall_s)
    local_rows = pq.read_table(folder / "local" / "results.parquet")
    remote_rows = pq.read_table(folder / "remote" / "results.parquet")
    name = f"the experiment's {len(local_rows)} rows are the same after losing a node"
    yield Figure(name, local_rows.equals(remote_rows), low=1)


def is_playable(path):
    """Return whether a map has a level that Ghostplay can play."""
    try:
        return any(not level.skipped for level in ghostplay.read_levels(path).levels)
    except ghostplay.GhostplayError:
        return False


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    parser.add_argument("--maps", type=int, default=16, help="the number of maps")
    args = parser.parse_args()
    maps = sorted((args.data / "maps").glob("*.zip"))
    stride = max(len(maps) // (args.maps + 2), 1)  # two spare, in case some are not playable
    sample = [path for path in maps[::stride] if is_playable(path)][: args.maps]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "private").mkdir()
        ghostplay.write_folder(folder / "maps", {path.name: path.read_bytes() for path in sample})
        paths = [f"private/{path.name}" for path in sample]
        return report(
            figure for measure in (measure_playtests, measure_experiment) for figure in measure(folder, paths)
        )


if __name__ == "__main__":
    sys.exit(main())
