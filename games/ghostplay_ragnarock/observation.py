"""What the drummer sees: the coming runes, and a shield to strike once the charge is full."""

import functools

import numpy as np

from ghostplay import STRIKE, Floats, Goals, Level, Observation, Part, Player, State, Stream, Table
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.ship import DRUMS
from ghostplay_ragnarock.voyage import Voyage

IN_VIEW_S = 2.0

_USUAL_HEIGHT_M = 1.75
_WIND_UP_DEG, _LEEWAY_DEG = 35, 20  # the game asks for no swing; this much is sure to clear a drum
_BREAK_EVERY_S, _SHORTEST_BREAK_S = 2.0, 0.18
_READY_AFTER_S = 2.4  # a drummer has committed to the strokes that come sooner


def observe(state: State) -> Observation:
    assert isinstance(state, Voyage)
    chart, now_s = state.level, state.time_s
    span = chart.between(now_s - chart.ship.late_s, now_s + IN_VIEW_S)
    runes, shields_s = chart.runes[span], _shields_s(state)
    strikes = np.concatenate(
        [
            _strikes(np.arange(span.start, span.stop), runes["time_s"], state.pads[runes["drum"]]),
            _strikes(
                -1 - (1000 * abs(shields_s)).astype(int),
                shields_s,
                state.pads[DRUMS + (not state.player.left_handed)],
            ),
        ],
        dtype=STRIKE,
    )
    return Observation(
        time_s=now_s,
        goals=Goals(strikes=strikes[strikes["time_s"].argsort(kind="stable")], tool_length_m=chart.ship.hammer_m),
        streams={
            "runes": Stream(runes["time_s"] - now_s, runes["drum"][:, None].astype(np.float32)),
            "shields": Stream(shields_s - now_s, np.ones((len(shields_s), 1), np.float32)),
        },
        lift_m=chart.ship.drum_height * (state.player.height_m - _USUAL_HEIGHT_M),
    )


def busy_spans_s(level: Level, player: Player) -> Floats:
    chart = Chart.expect(level)
    times_s = np.r_[chart.runes["time_s"], _breaks_s(chart)]
    return np.column_stack([times_s - IN_VIEW_S, times_s])


def _strikes(ids: Table, times_s: Floats, pads: Table) -> Table:
    strikes = np.zeros(len(ids), STRIKE)
    strikes["id"], strikes["time_s"], strikes["seen_s"] = ids, times_s, times_s - IN_VIEW_S
    strikes["position"], strikes["direction"] = pads["centre"], pads["direction"]
    strikes["parts"], strikes["with_tip"] = 1 << Part.LEFT | 1 << Part.RIGHT, True
    strikes["wind_up_deg"], strikes["leeway_deg"] = _WIND_UP_DEG, _LEEWAY_DEG
    return strikes


def _shields_s(voyage: Voyage) -> Floats:
    if voyage.full_s is None:
        return np.zeros(0)
    breaks_s = _breaks_s(voyage.level)
    start_s = max(voyage.full_s + _READY_AFTER_S, voyage.time_s - voyage.level.ship.late_s)
    return breaks_s[(breaks_s >= start_s) & (breaks_s < voyage.time_s + IN_VIEW_S)][:1]


@functools.lru_cache(maxsize=8)
def _breaks_s(chart: Chart) -> Floats:
    """The middle of the longest gap between runes in each few seconds, and a moment after the last."""
    times_s = np.r_[chart.runes["time_s"], chart.last_s + 1]
    gaps_s, middles_s = np.diff(times_s), (times_s[1:] + times_s[:-1]) / 2
    longest_first = np.argsort(-gaps_s, kind="stable")[: (gaps_s >= _SHORTEST_BREAK_S).sum()]
    firsts = np.unique(middles_s[longest_first] // _BREAK_EVERY_S, return_index=True)[1]
    return np.asarray(middles_s[longest_first[firsts]])
