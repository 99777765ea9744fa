"""Writing a benchmark's output folder: benchmark.json, benchmark.html and split.txt."""

import json
from collections.abc import Iterable, Mapping
from importlib import resources

import jinja2

from ghostplay._benchmark import wording
from ghostplay._benchmark.results import RESULTS_NAME, BenchmarkResults
from ghostplay._benchmark.splits import format_split
from ghostplay._util.outputs import Output

PAGE_NAME = "benchmark.html"
SPLIT_NAME = "split.txt"
FILE_NAMES = RESULTS_NAME, PAGE_NAME, SPLIT_NAME


def save_results(
    output: Output, results: BenchmarkResults, replay_digests: Iterable[str], metric_summaries: Mapping[str, str]
) -> None:
    """Write the results as JSON and as a web page, and the list of the replays' hashes.

    Args:
        output: The folder to write to.
        results: The benchmark's results.
        replay_digests: The SHA-256 of each replay that was used.
        metric_summaries: A one-line description of each metric, by name, for the page.
    """
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((resources.files(__package__) / PAGE_NAME).read_text(encoding="utf-8"))
    page = template.render(results=results, summaries=metric_summaries, wording=wording)
    output.save(
        {
            RESULTS_NAME: json.dumps(results.to_dict(), indent=1).encode("ascii"),
            PAGE_NAME: page.encode("utf-8", "replace"),
            SPLIT_NAME: format_split(replay_digests).encode("ascii"),
        }
    )
