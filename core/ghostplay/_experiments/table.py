"""results.parquet, written a few rows at a time."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ghostplay._experiments.config import Variant
from ghostplay._experiments.store import FIGURES, FORMAT_VERSION, LABELS, Store
from ghostplay._roles.metric import Metric, PairedMetric
from ghostplay._util.columns import Columns
from ghostplay._util.database import storable

TABLE_NAME = "results.parquet"

_GROUP_ROWS = 2048
_MEASURE = "(SELECT simulated FROM measures WHERE measures.key = results.key AND metric = ?)"
_NUMBERS = dict.fromkeys(("real_share", "accuracy", "share", "failed_s"), pa.float64())
_TYPES = _NUMBERS | {"seed": pa.int64(), "passed": pa.bool_()}


def write_table(folder: Path, store: Store, variants: Sequence[Variant], metrics: Mapping[str, Metric]) -> None:
    """Each key of the sweep is a column of text, and each metric of single plays a column of numbers."""
    measured = [storable(name) for name, metric in metrics.items() if not isinstance(metric, PairedMetric)]
    swept, names = list(variants[0].labels), [*LABELS[1:], *FIGURES]
    about = {"ghostplay": json.dumps({"format_version": FORMAT_VERSION})}
    fields = [(name, _TYPES.get(name, pa.string())) for name in (*swept, *names)]
    schema = pa.schema([*fields, *((f"metrics.{name}", pa.float64()) for name in measured)], about)
    selected = ", ".join([*names, *[_MEASURE] * len(measured)])
    cursor = store.select(f"SELECT variant, {selected} FROM results ORDER BY number", *measured)
    with pq.ParquetWriter(folder / TABLE_NAME, schema) as writer:
        while rows := cursor.fetchmany(_GROUP_ROWS):
            numbers, *columns = zip(*rows, strict=True)
            labels = ([None if number is None else variants[number].labels[key] for number in numbers] for key in swept)
            writer.write_table(pa.table([*labels, *columns], names=schema.names).cast(schema))


def read_table(folder: Path) -> Columns:
    return Columns(pq.read_table(folder / TABLE_NAME).to_pydict())
