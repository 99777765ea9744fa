"""A benchmark's figures in words, for the terminal and the page alike."""

from collections.abc import Iterator

from ghostplay._benchmark.estimates import Interval
from ghostplay._benchmark.results import BenchmarkProtocol, BenchmarkResults, Overlap
from ghostplay._playtest.wording import counted

_FEW_PEOPLE = 20


def number(value: float | None, sign: str = "") -> str:
    return "n/a" if value is None else f"{value:{sign}z.3f}"


def with_interval(interval: Interval, sign: str = "") -> str:
    if interval.low is None or interval.high is None:
        return number(interval.value, sign)
    return f"{number(interval.value, sign)} ({number(interval.low, sign)} to {number(interval.high, sign)})"


def people(count: int) -> str:
    return "1 person" if count == 1 else f"{count} people"


def headline(protocol: BenchmarkProtocol) -> str:
    plays = f"{counted(protocol.plays, 'play')} of {counted(protocol.levels, 'level')} by {people(protocol.people)}"
    name = f"{protocol.split}, " if protocol.split else ""
    return f"{plays}, with {protocol.targets:,} targets measured ({name}digest {protocol.digest})"


def table_rows(results: BenchmarkResults) -> list[list[str]]:
    """Return the header and the rows of the main table, which has a column for each generator."""
    generators = results.generators
    rows = [["Metric", "People", *(generator.generator for generator in generators)]]
    for name, first in generators[0].metrics.items():
        rows.append([name, number(first.people), *(with_interval(generator.metrics[name]) for generator in generators)])
    rows.append(["Plays out of its range", "", *(str(generator.out_of_range) for generator in generators)])
    rows.append(["Plays it trained on", "", *(_plays_seen(generator.trained_on) for generator in generators)])
    return rows


def warnings_of(results: BenchmarkResults) -> Iterator[str]:
    """Yield all that a reader must know before trusting the table."""
    protocol = results.protocol
    if protocol.synthetic_plays:
        yield f"{protocol.synthetic_plays} of the {protocol.plays} replays are simulated, and are taken for people's"
    if protocol.people < _FEW_PEOPLE:
        yield f"with only {people(protocol.people)}, the intervals are likely to be too narrow"
    if warning := overlap_warning(protocol.demand_trained_on, "the difficulty model"):
        yield warning
    for generator in results.generators:
        yield from (f"{generator.generator}: {warning}" for warning in generator.warnings)


def overlap_warning(overlap: Overlap | None, subject: str = "it") -> str | None:
    """Say how much of the benchmark a model was trained on, if any."""
    if not (overlap and overlap.plays):
        return None
    seen = f"{len(overlap.levels)} of these levels" + (f" and {overlap.people} of the people" if overlap.people else "")
    return f"{subject} was trained on {seen}, which may flatter the figures; --unseen leaves those replays out"


def _plays_seen(overlap: Overlap | None) -> str:
    return "not stated" if overlap is None else str(overlap.plays)
