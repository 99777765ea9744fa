"""The report's charts of a level's risk, accuracy, energy and effort over time, as SVG path data.

The data come from each simulated player's runs (attempts at the level). A target is anything that earns points, such as
a note. Risk is the chance that a person misses a target, accuracy is the fraction of the points earned, energy is the
life bar, and effort is a simulated body's exertion. A phase is a labelled interval, such as an opponent's wind-up.

Both axes of a chart run from 0 to VIEWBOX_SIZE, with y downwards.
"""

import math
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from ghostplay._playtest.results import WINDOW_S
from ghostplay._playtest.wording import label_and_unit
from ghostplay._types.runs import LevelResults, PlayerResults
from ghostplay._util.arrays import Floats

VIEWBOX_SIZE = 1000

_SAMPLE_COUNT = 300
_PADDING_S = 1.0
_MAX_TICKS = 8
_TICK_STEPS_S = (5, 10, 15, 30, 60, 120, 300, 900, 3600)
_MIN_RISK_AXIS = 0.1  # so that a safe level looks safe
_MAX_ACCURACY_AXIS_BOTTOM = 0.9  # so that the axis always spans at least 10%


@frozen
class Chart:
    """One chart, with the labels at the bottom and the top of its y axis.

    It has either `lines`, a path for each player, or `bars`, one path of vertical strokes for the level.
    """

    name: str
    bottom_label: str
    top_label: str
    lines: list[str]
    bars: str = ""


@frozen(kw_only=True)
class Timeline:
    """A level's charts, which have one time axis."""

    start_s: float
    end_s: float
    charts: list[Chart]
    phase_rows: list[str]  # the names of the rows of phases, which the page's script draws for the run being watched

    def to_x(self, time_s: float) -> float:
        """Convert a time to a chart's x coordinate."""
        return round(VIEWBOX_SIZE * (time_s - self.start_s) / (self.end_s - self.start_s), 1)

    @property
    def ticks_s(self) -> range:
        """The times to label. The last is left out if it would run past the edge."""
        step_s = next((step_s for step_s in _TICK_STEPS_S if self.end_s / step_s <= _MAX_TICKS), _TICK_STEPS_S[-1])
        return range(0, math.ceil(self.end_s - step_s / 3), step_s)


def level_span_s(level: LevelResults) -> tuple[float, float]:
    """Return the start and the end of a time axis that covers a level's targets, reported problems and phases."""
    ends_s = [0.0, level.level.last_s]
    ends_s += [finding.split()[-1].end_s for finding in level.findings]
    ends_s += [phases[-1].end_s for phases in level.players[0].runs[0].result.phases.values() if phases]
    return min(level.level.first_s - _PADDING_S, 0.0), max(ends_s) + _PADDING_S


def build_timeline(level: LevelResults) -> Timeline:
    """Build every chart for which a level's results have data."""
    start_s, end_s = level_span_s(level)
    charts = list(_build_charts(level, np.linspace(start_s, end_s, _SAMPLE_COUNT)))
    phase_rows = list(level.players[0].runs[0].result.phases)
    return Timeline(start_s=start_s, end_s=end_s, charts=charts, phase_rows=phase_rows)


def _build_charts(level: LevelResults, times_s: Floats) -> Iterator[Chart]:
    """Yield the charts that have data, sampled at `times_s`. A level that reacts to the player has no risk chart."""
    if level.risk.any() and not level.level.is_reactive:
        yield _risk_chart(level, times_s)
    yield _accuracy_chart(level, times_s)
    energy_lines = [_line_path(_energy_curve(player, times_s)) for player in level.players]
    if any(energy_lines):
        yield Chart("Energy", "0%", "100%", energy_lines)
    for name in level.players[0].effort:
        yield _effort_chart(level, name, times_s)


def _risk_chart(level: LevelResults, times_s: Floats) -> Chart:
    """Draw a bar at each sample time, for the riskiest of the targets that are nearest to it."""
    # `level.targets` has each target's time, and `level.risk` its risk.
    nearest_samples = np.interp(level.targets, times_s, np.arange(len(times_s))).round().astype(int)
    peaks = np.zeros(len(times_s))
    np.maximum.at(peaks, nearest_samples, level.risk)
    top = max(math.ceil(20 * level.risk.max()) / 20, _MIN_RISK_AXIS)  # a multiple of 5%
    xs = np.linspace(0, VIEWBOX_SIZE, len(times_s)).tolist()
    ys = (VIEWBOX_SIZE * (1 - peaks / top)).tolist()
    bars = "".join(f"M{x:.0f} {VIEWBOX_SIZE}V{y:.0f}" for x, y in zip(xs, ys, strict=True) if y < VIEWBOX_SIZE)
    return Chart("Risk", "0%", f"{top:.0%}", [], bars)


def _accuracy_chart(level: LevelResults, times_s: Floats) -> Chart:
    """Draw each player's accuracy. The y axis starts at the lowest value, rounded down to a multiple of 10%."""
    curves = np.array([_accuracy_curve(player, times_s) for player in level.players])
    bottom = min(math.floor(10 * np.nan_to_num(curves, nan=1).min()) / 10, _MAX_ACCURACY_AXIS_BOTTOM)
    return Chart("Accuracy", f"{bottom:.0%}", "100%", [_line_path((curve - bottom) / (1 - bottom)) for curve in curves])


def _effort_chart(level: LevelResults, name: str, times_s: Floats) -> Chart:
    """Draw one measure of a simulated body's effort, such as work_kj."""
    curves = np.array([_effort_curve(player, name, times_s) for player in level.players])
    label, unit = label_and_unit(name)
    top = max(math.ceil(curves.max()), 1)
    return Chart(label, "0", f"{top} {unit}", [_line_path(curve / top) for curve in curves])


def _accuracy_curve(player: PlayerResults, times_s: Floats) -> Floats:
    """Return the mean fraction of the points in a window around each time, or NaN where it holds no target."""
    scores = player.target_scores
    targets_s = player.runs[0].result.targets["time_s"][: len(scores)]
    prefix_sums = np.r_[0, np.cumsum(scores)]
    half_window_s = max(WINDOW_S, times_s[1] - times_s[0]) / 2
    starts = targets_s.searchsorted(times_s - half_window_s)
    ends = targets_s.searchsorted(times_s + half_window_s)
    return np.asarray((prefix_sums[ends] - prefix_sums[starts]) / np.where(ends > starts, ends - starts, np.nan))


def _energy_curve(player: PlayerResults, times_s: Floats) -> Floats:
    """Return the minimum energy since the previous sample, so that no dip is lost, averaged over the runs.

    A run's `energy` has a (time, new value) row for each change. The curve is all NaN if no run has any.
    """
    curves = []
    for run in player.runs:
        if not len(run.result.energy):
            continue
        changes_s, energy = run.result.energy.T
        minima = energy[(changes_s.searchsorted(times_s, "right") - 1).clip(min=0)]
        np.minimum.at(minima, times_s.searchsorted(changes_s).clip(max=len(times_s) - 1), energy)
        curves.append(minima)
    return np.asarray(np.mean(curves, axis=0)) if curves else np.full(len(times_s), np.nan)


def _effort_curve(player: PlayerResults, name: str, times_s: Floats) -> Floats:
    return np.asarray(np.mean([np.interp(times_s, *run.result.effort[name].T) for run in player.runs], axis=0))


def _line_path(heights: Floats) -> str:
    """Return SVG path data for evenly spaced heights from 0 to 1. A NaN breaks the line."""
    segments = []
    command = "M"
    for x, height in zip(np.linspace(0, VIEWBOX_SIZE, len(heights)).tolist(), heights.tolist(), strict=True):
        if math.isnan(height):
            command = "M"
        else:
            segments.append(f"{command}{x:.0f} {VIEWBOX_SIZE * (1 - height):.0f}")
            command = "L"
    return "".join(segments)
