"""Formatting a benchmark's results as text, for both the terminal and the HTML report.

A benchmark compares motion generators with people's replays (`plays`). Its protocol describes the replays used, and its
targets are their notes. An overlap is the part of the replays that a model was trained on.
"""

from collections.abc import Iterator

from ghostplay._benchmark.estimates import Interval
from ghostplay._benchmark.results import BenchmarkProtocol, BenchmarkResults, Overlap
from ghostplay._playtest.wording import format_count

_MIN_PEOPLE_FOR_BOOTSTRAP = 20  # with fewer, its intervals are too narrow


def format_number(value: float | None, sign: str = "") -> str:
    """Format a number with three decimals, or None as "n/a". Pass "+" as `sign` to show the sign of a positive one."""
    return "n/a" if value is None else f"{value:{sign}z.3f}"


def format_interval(interval: Interval, sign: str = "") -> str:
    """Format a value and its interval, as in "0.500 (0.400 to 0.600)". An undefined interval is omitted."""
    value = format_number(interval.value, sign)
    if interval.low is None or interval.high is None:
        return value
    return f"{value} ({format_number(interval.low, sign)} to {format_number(interval.high, sign)})"


def format_people(count: int) -> str:
    """Format a count as "1 person" or "2 people"."""
    return "1 person" if count == 1 else f"{count} people"


def headline(protocol: BenchmarkProtocol) -> str:
    """Summarise in one line the replays that were used."""
    plays = f"{format_count(protocol.plays, 'play')} of {format_count(protocol.levels, 'level')}"
    people = format_people(protocol.people)
    split = f"{protocol.split}, " if protocol.split else ""
    return f"{plays} by {people}, with {protocol.targets:,} targets measured ({split}digest {protocol.digest})"


def table_rows(results: BenchmarkResults) -> list[list[str]]:
    """Return the header and the rows of the main table: a row for each metric, and a column for each generator.

    The "People" column is the metric between two groups of people. Two rows of counts follow the metrics. The first
    counts replays by people who are too good or too bad for any skill setting of the generator to match. The second
    counts replays whose level or person was in the generator's training data.
    """
    generators = results.generators
    rows = [["Metric", "People", *(generator.generator for generator in generators)]]
    for name, estimate in generators[0].metrics.items():
        cells = [format_interval(generator.metrics[name]) for generator in generators]
        rows.append([name, format_number(estimate.people), *cells])
    rows.append(["Plays out of its range", "", *(str(generator.out_of_range) for generator in generators)])
    rows.append(["Plays it trained on", "", *(_format_overlap(generator.trained_on) for generator in generators)])
    return rows


def collect_warnings(results: BenchmarkResults) -> Iterator[str]:
    """Yield each reason to doubt the results: first those about the replays, and then those about each generator."""
    protocol = results.protocol
    if protocol.synthetic_plays:
        yield f"{protocol.synthetic_plays} of the {protocol.plays} replays are simulated, but are treated as human"
    if protocol.people < _MIN_PEOPLE_FOR_BOOTSTRAP:
        yield f"with only {format_people(protocol.people)}, the confidence intervals are likely to be too narrow"
    if warning := overlap_warning(protocol.demand_trained_on, "the difficulty model"):
        yield warning
    for generator in results.generators:
        yield from (f"{generator.generator}: {warning}" for warning in generator.warnings)


def overlap_warning(overlap: Overlap | None, subject: str = "it") -> str | None:
    """Return a warning that a model was trained on some of the benchmark's data, or None if no overlap is known."""
    if overlap is None or not overlap.plays:
        return None
    seen = f"{len(overlap.levels)} of these levels"
    if overlap.people:
        seen += f" and {overlap.people} of the people"
    return f"{subject} was trained on {seen}, so the results may be too optimistic; --unseen leaves those replays out"


def _format_overlap(overlap: Overlap | None) -> str:
    return "not stated" if overlap is None else str(overlap.plays)
