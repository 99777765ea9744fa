"""The patterns that two hammers cannot play, or hardly."""

from collections.abc import Iterator

import numpy as np

from ghostplay import Level, Severity, Suspect
from ghostplay.thresholds import is_under
from ghostplay_ragnarock.chart import Chart

_TOGETHER_S = 0.005
QUICK_HAND_S, _QUICKEST_HAND_S = 0.15, 0.09  # between two strokes of one hand
_HOT_START_S = 1.5


def suspects_in(level: Level) -> Iterator[Suspect]:
    chart = Chart.expect(level)
    times_s, drums = chart.times_s, chart.drums
    # Of any three runes in a row, one hand must take two.
    for start_s, end_s in zip(times_s, times_s[2:], strict=False):
        if is_under(end_s - start_s, _TOGETHER_S):
            cause = "Three runes at once, but there are only two hammers."
            yield Suspect(kind="three at once", start_s=start_s, end_s=end_s, cause=cause, at_least=Severity.ERROR)
        elif is_under(end_s - start_s, QUICK_HAND_S):
            cause = f"A roll too fast for two hands: one must strike again within {end_s - start_s:.2f} s."
            least = Severity.WARNING if is_under(end_s - start_s, _QUICKEST_HAND_S) else None
            yield Suspect(kind="fast roll", start_s=start_s, end_s=end_s, cause=cause, at_least=least)
    for first in np.flatnonzero(is_under(np.diff(times_s), _TOGETHER_S) & (np.diff(drums) == 0)).tolist():
        cause, at_s = "Two runes lie on top of each other, and look like one.", times_s[first]
        yield Suspect(kind="stacked runes", start_s=at_s, end_s=at_s, cause=cause, at_least=Severity.WARNING)
    if times_s and is_under(at_s := times_s[0], _HOT_START_S):
        cause = f"A hot start: the first rune comes after {at_s:.1f} s."
        yield Suspect(
            kind="hot start", start_s=at_s, end_s=at_s, cause=cause, at_least=Severity.INFO, at_most=Severity.WARNING
        )
