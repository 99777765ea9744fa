"""results.parquet: an experiment's table, with a row for each attempt of a simulated player at a level.

A variant is one combination of the settings that the experiment compares. `share` is the fraction of the points earned,
and `real_share` is that of the real person whom the player imitates.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ghostplay._experiments.store import FORMAT_VERSION, LABEL_COLUMNS, RESULT_COLUMNS, Store
from ghostplay._experiments.sweep import Variant
from ghostplay._roles.metric import Metric, PairedMetric
from ghostplay._util.columns import Columns
from ghostplay._util.database import to_valid_utf8

TABLE_NAME = "results.parquet"

_ROW_GROUP_SIZE = 2048
_METRIC_SQL = "(SELECT simulated FROM measures WHERE measures.key = results.key AND metric = ?)"
_COLUMN_TYPES = {  # all other columns are text
    "seed": pa.int64(),
    "real_share": pa.float64(),
    "accuracy": pa.float64(),
    "share": pa.float64(),
    "passed": pa.bool_(),
    "failed_s": pa.float64(),
}


def write_table(folder: Path, store: Store, variants: Sequence[Variant], metrics: Mapping[str, Metric]) -> None:
    """Write the store's results to the table in `folder`, a Parquet row group at a time.

    Each setting that the variants vary gets a column. So does each metric, except a PairedMetric, which has no value
    for a single row.
    """
    sweep_keys = list(variants[0].labels)
    stored_columns = [name for name in (*LABEL_COLUMNS, *RESULT_COLUMNS) if name != "variant"]
    metric_names = [to_valid_utf8(name) for name, metric in metrics.items() if not isinstance(metric, PairedMetric)]
    fields = [(name, _COLUMN_TYPES.get(name, pa.string())) for name in (*sweep_keys, *stored_columns)]
    fields += [(f"metrics.{name}", pa.float64()) for name in metric_names]
    schema = pa.schema(fields, metadata={"ghostplay": json.dumps({"format_version": FORMAT_VERSION})})
    selection = ", ".join(stored_columns + [_METRIC_SQL] * len(metric_names))
    cursor = store.select(f"SELECT variant, {selection} FROM results ORDER BY number", *metric_names)
    with pq.ParquetWriter(folder / TABLE_NAME, schema) as writer:
        while rows := cursor.fetchmany(_ROW_GROUP_SIZE):
            variant_indices, *columns = zip(*rows, strict=True)
            sweep_columns = [
                [None if index is None else variants[index].labels[key] for index in variant_indices]
                for key in sweep_keys
            ]
            writer.write_table(pa.table([*sweep_columns, *columns], names=schema.names).cast(schema))


def read_table(folder: Path) -> Columns:
    """Read the table in an experiment's folder."""
    return Columns(pq.read_table(folder / TABLE_NAME).to_pydict())
