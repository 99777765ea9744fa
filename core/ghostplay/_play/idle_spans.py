"""Finding a level's idle spans: long stretches with nothing in view, which are skipped and not simulated."""

import numpy as np

from ghostplay._roles.game import Game
from ghostplay._roles.overview import SupportsBusySpans, overview_of
from ghostplay._types.level import Level
from ghostplay._types.player import Player
from ghostplay._util.arrays import Floats

MARGIN_S = 4.0  # this much of a gap is still played at each end
_MIN_SPAN_S = 30.0  # longer than the rests in songs


def find_idle_spans(level: Level, player: Player, game: Game) -> Floats:
    """Return each idle span's start and end in seconds, in order of time, with shape (spans, 2).

    An idle span is a gap between busy spans, less MARGIN_S at each end, that is still longer than _MIN_SPAN_S.
    """
    busy_s = _find_busy_spans(level, player, game)
    if busy_s is None:
        return np.zeros((0, 2))
    starts_s, ends_s = busy_s[busy_s[:, 0].argsort()].T
    level_start_s = starts_s.min(initial=0)  # a note may come before time 0
    # The gap before each busy span begins at the latest end of all the earlier ones.
    gap_starts_s = np.maximum.accumulate(np.r_[level_start_s, ends_s])[:-1]
    spans_s = np.column_stack([gap_starts_s + MARGIN_S, starts_s - MARGIN_S])
    return np.asarray(spans_s[np.diff(spans_s)[:, 0] > _MIN_SPAN_S])


def _find_busy_spans(level: Level, player: Player, game: Game) -> Floats | None:
    """Return the spans in which something is in view, with shape (spans, 2), or None if the game does not say."""
    if isinstance(game, SupportsBusySpans):
        return game.busy_spans_s(level, player)
    overview = overview_of(game, level, player)  # its `goals` are all of the level's notes and obstacles
    return None if overview is None else overview.goals.spans_s()
