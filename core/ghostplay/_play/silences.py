"""The long stretches of a level with nothing in view. A player stands through them at no cost."""

import numpy as np

from ghostplay._roles.game import Game
from ghostplay._roles.overview import SupportsBusySpans, overview_of
from ghostplay._types.level import Level
from ghostplay._types.player import Player
from ghostplay._util.arrays import Floats

SETTLE_S = 4.0  # this much of a silence is still played at each end
_SHORTEST_S = 30.0  # longer than the rests in songs


def silences_s(level: Level, player: Player, game: Game) -> Floats:
    """(silences, 2), in order of time."""
    if (busy_s := _busy_spans_s(level, player, game)) is None:
        return np.zeros((0, 2))
    starts_s, ends_s = busy_s[busy_s[:, 0].argsort()].T
    quiet_from_s = np.maximum.accumulate(np.r_[starts_s.min(initial=0), ends_s])[:-1]  # an object may come before 0
    spans_s = np.column_stack([quiet_from_s + SETTLE_S, starts_s - SETTLE_S])
    return np.asarray(spans_s[np.diff(spans_s)[:, 0] > _SHORTEST_S])


def _busy_spans_s(level: Level, player: Player, game: Game) -> Floats | None:
    if isinstance(game, SupportsBusySpans):
        return game.busy_spans_s(level, player)
    overview = overview_of(game, level, player)
    return None if overview is None else overview.goals.spans_s()
