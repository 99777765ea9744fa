"""A benchmark's folder: benchmark.json, benchmark.html and split.txt."""

import json
from collections.abc import Iterable, Mapping
from importlib import resources

import jinja2

from ghostplay._benchmark import wording
from ghostplay._benchmark.results import RESULTS_NAME, BenchmarkResults
from ghostplay._benchmark.splits import split_text
from ghostplay._util.outputs import Output

PAGE_NAME = "benchmark.html"
SPLIT_NAME = "split.txt"
FILE_NAMES = RESULTS_NAME, PAGE_NAME, SPLIT_NAME


def save_results(
    output: Output, results: BenchmarkResults, digests: Iterable[str], summaries: Mapping[str, str]
) -> None:
    """Save the three files. `digests` are the replays', and `summaries` says what each metric is."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((resources.files(__package__) / PAGE_NAME).read_text(encoding="utf-8"))
    page = template.render(results=results, summaries=summaries, wording=wording)
    output.save(
        {
            RESULTS_NAME: json.dumps(results.to_dict(), indent=1).encode("ascii"),
            PAGE_NAME: page.encode("utf-8", "replace"),
            SPLIT_NAME: split_text(digests).encode("ascii"),
        }
    )
