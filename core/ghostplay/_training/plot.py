"""Plotting a training run's curves."""

import io
import math
from collections.abc import Mapping, Sequence

_MAX_COLUMNS = 3
_LOG_SCALE_RATIO = 5  # a positive curve whose values differ by more than this factor gets a logarithmic axis


def plot_curves(rows: Sequence[Mapping[str, float]]) -> bytes:
    """Return a PNG with a panel for each key of the rows, against their "step".

    Raises:
        ModuleNotFoundError: Matplotlib is not installed.
    """
    from matplotlib.figure import Figure

    names = list(dict.fromkeys(name for row in rows for name in row if name != "step"))
    column_count = min(len(names), _MAX_COLUMNS) or 1
    row_count = math.ceil(len(names) / column_count) or 1
    figure = Figure(figsize=(4 * column_count, 2.6 * row_count), layout="constrained")
    for panel, name in enumerate(names, 1):
        steps = [row["step"] for row in rows if name in row]
        values = [row[name] for row in rows if name in row]
        axes = figure.add_subplot(row_count, column_count, panel, xlabel="step")
        axes.set_title(name, parse_math=False)
        axes.plot(steps, values, marker=".")
        axes.set_yscale("log" if 0 < _LOG_SCALE_RATIO * min(values) < max(values) else "linear")
        axes.grid(alpha=0.3)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=90)
    return image.getvalue()
