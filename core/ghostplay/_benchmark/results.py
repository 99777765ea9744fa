"""What a benchmark found, and benchmark.json, which stores it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import cattrs
from attrs import field, frozen

from ghostplay._benchmark.estimates import Interval
from ghostplay._benchmark.loading import LeftOut
from ghostplay._types.setup import Setup
from ghostplay._util.columns import Columns, Tabular, columns_of
from ghostplay._util.errors import GhostplayError, blaming, check_format
from ghostplay._util.files import AnyPath

FORMAT_VERSION = 1
RESULTS_NAME = "benchmark.json"


@frozen(kw_only=True)
class Estimate(Interval):
    """One generator's figure for one metric."""

    people: float | None  # what one group of people scores against another
    difference: Interval | None  # from the first generator, on the same resamples of the people


@frozen(kw_only=True)
class Overlap:
    """The part of a benchmark's replays that a model was trained on."""

    levels: tuple[str, ...]  # each as HASH/ID
    people: int
    plays: int  # those of such a level, or by such a person


@frozen(kw_only=True)
class GeneratorResults:
    generator: str
    metrics: Mapping[str, Estimate]
    out_of_range: int  # the plays by people who are better than its best player, or worse than its worst
    trained_on: Overlap | None  # None if it does not say
    warnings: tuple[str, ...]
    setup: Setup


@frozen(kw_only=True)
class BenchmarkProtocol:
    """What was played. Two benchmarks can be compared if they have one `digest` and `seconds`, and the same maps."""

    game: str
    split: str | None  # the name of its file
    digest: str  # of the replays that were used
    people: int
    plays: int
    synthetic_plays: int
    rebuilt_plays: int  # whose map was not given, so that their level was rebuilt from the replay
    levels: int
    targets: int  # in the measured parts
    left_out: Mapping[str, int]  # replays, by the reason
    seconds: float
    runs: int
    seed: int
    carry_forward_error: float | None  # the `score-error` of taking each calibration score for the measured one
    demand_trained_on: Overlap | None  # for the difficulty model, which any generator may consult


@frozen(kw_only=True)
class BenchmarkResults(Tabular):
    """What `benchmark` found. It prints as a table.

    Attributes:
        protocol: What was played: the counts of `people`, `plays` and `levels`, and the `digest` of the replays.
        generators: For each, its name as `generator`; its `metrics` by name, each with a `value`, a `low`, a `high`
            and `people`; what it was `trained_on`; and its `warnings`.
        left_out: Each replay that could not be used, with its `path`, `reason` and `message`. These are not saved.
    """

    protocol: BenchmarkProtocol
    generators: tuple[GeneratorResults, ...]
    left_out: tuple[LeftOut, ...] = field(default=(), eq=False)

    @staticmethod
    def read(path: AnyPath) -> "BenchmarkResults":
        """Read a benchmark.json, or the folder that holds one.

        Raises:
            GhostplayError: It is missing, damaged or of a newer format.
        """
        path = Path(path, RESULTS_NAME) if Path(path).is_dir() else Path(path)
        with blaming(path):
            try:
                stored = json.loads(path.read_bytes())
                check_format(stored["format_version"], FORMAT_VERSION)
                return cattrs.structure({key: stored[key] for key in ("protocol", "generators")}, BenchmarkResults)
            except (cattrs.BaseValidationError, LookupError, RecursionError, TypeError, ValueError) as error:
                raise GhostplayError("is damaged, or is not a benchmark's results") from error

    def to_dict(self) -> dict[str, Any]:
        """Return the content of benchmark.json. `--json` prints each of its `generators`, with the `protocol`."""
        generators = [attrs.asdict(generator) for generator in self.generators]
        return {"format_version": FORMAT_VERSION, "protocol": attrs.asdict(self.protocol), "generators": generators}

    def columns(self) -> Columns:
        """Return a row for each generator and metric."""
        rows = (
            [generator.generator, name, estimate.value, estimate.low, estimate.high, estimate.people]
            for generator in self.generators
            for name, estimate in generator.metrics.items()
        )
        return columns_of(("generator", "metric", "value", "low", "high", "people"), rows)
