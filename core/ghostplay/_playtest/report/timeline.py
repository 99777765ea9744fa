"""A level's risk, accuracy, energy and effort over time, as the points of SVG lines. Both axes run from 0 to SIZE."""

import math
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from ghostplay._playtest.results import WINDOW_S
from ghostplay._playtest.wording import measure
from ghostplay._types.runs import LevelResults, PlayerResults
from ghostplay._util.arrays import Floats

SIZE = 1000
_POINTS = 300
_TAIL_S = 1.0
_MOST_TICKS = 8
_LEAST_RISK_SHOWN = 0.1  # so that a safe level looks safe


@frozen
class Chart:
    name: str
    foot: str  # the values at its lower and upper edge
    top: str
    paths: list[str]  # one for each player
    bars: str = ""  # a path of upright lines, for what belongs to the level


@frozen(kw_only=True)
class Timeline:
    start_s: float
    end_s: float
    charts: list[Chart]
    rows: list[str]  # of phases, which the page fills for the run that is watched

    def x(self, time_s: float) -> float:
        return round(SIZE * (time_s - self.start_s) / (self.end_s - self.start_s), 1)

    @property
    def ticks_s(self) -> range:
        step_s = next(s for s in (5, 10, 15, 30, 60, 120, 300, 900, 3600) if self.end_s / s <= _MOST_TICKS or s == 3600)
        return range(0, math.ceil(self.end_s - step_s / 3), step_s)


def span_of(level: LevelResults) -> tuple[float, float]:
    phases = (phase for row in level.players[0].runs[0].result.phases.values() for phase in row[-1:])
    last_s = max([level.level.last_s, *(one.end_s for one in level.findings), *(one.end_s for one in phases), 0.0])
    return min(level.level.first_s - _TAIL_S, 0.0), last_s + _TAIL_S


def timeline_of(level: LevelResults) -> Timeline:
    start_s, end_s = span_of(level)
    charts, rows = _charts(level, np.linspace(start_s, end_s, _POINTS)), level.players[0].runs[0].result.phases
    return Timeline(start_s=start_s, end_s=end_s, charts=list(charts), rows=list(rows))


def _charts(level: LevelResults, times_s: Floats) -> Iterator[Chart]:
    if level.risk.any() and not level.level.is_reactive:
        yield _risk(level, times_s)
    accuracy = np.array([_accuracy(player, times_s) for player in level.players])
    lowest = min(math.floor(10 * np.nan_to_num(accuracy, nan=1).min()) / 10, 0.9)
    yield Chart("Accuracy", f"{lowest:.0%}", "100%", [_path((values - lowest) / (1 - lowest)) for values in accuracy])
    if any(energy := [_path(_energy(player, times_s)) for player in level.players]):
        yield Chart("Energy", "0%", "100%", energy)
    for name in level.players[0].effort:
        curves = np.array([_effort(player, name, times_s) for player in level.players])
        (label, unit), top = measure(name), max(math.ceil(curves.max()), 1)
        yield Chart(label, "0", f"{top} {unit}", [_path(values / top) for values in curves])


def _risk(level: LevelResults, times_s: Floats) -> Chart:
    """A bar for the riskiest target near each time."""
    highest, top = np.zeros(len(times_s)), max(math.ceil(20 * level.risk.max()) / 20, _LEAST_RISK_SHOWN)
    np.maximum.at(highest, np.interp(level.targets, times_s, np.arange(len(times_s))).round().astype(int), level.risk)
    bars = zip(np.linspace(0, SIZE, len(times_s)).tolist(), (SIZE * (1 - highest / top)).tolist(), strict=True)
    return Chart("Risk", "0%", f"{top:.0%}", [], "".join(f"M{x:.0f} {SIZE}V{y:.0f}" for x, y in bars if y < SIZE))


def _accuracy(player: PlayerResults, times_s: Floats) -> Floats:
    """The mean share of points in a window about each time; NaN where it holds no target."""
    scores = player.target_scores
    targets_s, sums = player.runs[0].result.targets["time_s"][: len(scores)], np.r_[0, np.cumsum(scores)]
    half_s = max(WINDOW_S, times_s[1] - times_s[0]) / 2
    first, last = targets_s.searchsorted(times_s - half_s), targets_s.searchsorted(times_s + half_s)
    return np.asarray((sums[last] - sums[first]) / np.where(last > first, last - first, np.nan))


def _energy(player: PlayerResults, times_s: Floats) -> Floats:
    """The mean over runs of the lowest energy since the last time, so that no dip falls between two points."""
    curves = []
    for changes in (run.result.energy for run in player.runs if len(run.result.energy)):
        lowest = changes[(changes[:, 0].searchsorted(times_s, "right") - 1).clip(min=0), 1]
        np.minimum.at(lowest, times_s.searchsorted(changes[:, 0]).clip(max=len(times_s) - 1), changes[:, 1])
        curves.append(lowest)
    return np.asarray(np.mean(curves, axis=0)) if curves else np.full(len(times_s), np.nan)


def _effort(player: PlayerResults, name: str, times_s: Floats) -> Floats:
    return np.asarray(np.mean([np.interp(times_s, *run.result.effort[name].T) for run in player.runs], axis=0))


def _path(shares: Floats) -> str:
    steps, pen = [], "M"
    for x, share in zip(np.linspace(0, SIZE, len(shares)).tolist(), shares.tolist(), strict=True):
        if not math.isnan(share):
            steps.append(f"{pen}{x:.0f} {SIZE * (1 - share):.0f}")
        pen = "M" if math.isnan(share) else "L"
    return "".join(steps)
