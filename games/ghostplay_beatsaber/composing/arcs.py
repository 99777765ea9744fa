"""Adding arcs to a generated level, where a hand waits for its next note."""

import numpy as np

from ghostplay import Song, Table
from ghostplay_beatsaber.beatmap import ARC, Direction

_MIN_GAP_S = 0.7
_MAX_GAP_S = 2.5
_SECONDS_PER_ARC = 10.0
_HEAD_FIELDS = ["time_s", "column", "row", "colour", "direction"]
_TAIL_FIELDS = ["time_s", "column", "row", "direction"]


def compose_arcs(notes: Table, song: Song) -> Table:
    """Return a structured array of arcs, about one every ten seconds, each joining consecutive notes of one hand.

    Both notes must have an arrow, and neither may be part of a stack. Long gaps in loud music (high `energy`) are
    preferred, and so are gaps with few of the other hand's notes.
    """
    times_s = notes["time_s"]
    candidates = []
    for hand in range(2):
        hand_notes = notes[notes["colour"] == hand]
        gaps_s = np.diff(hand_notes["time_s"], prepend=-np.inf, append=np.inf)
        is_single_arrow = (np.minimum(gaps_s[:-1], gaps_s[1:]) > 0) & (hand_notes["direction"] != Direction.ANY)
        is_gap_in_range = (gaps_s[1:-1] >= _MIN_GAP_S) & (gaps_s[1:-1] <= _MAX_GAP_S)
        is_candidate = is_gap_in_range & is_single_arrow[:-1] & is_single_arrow[1:]
        for head, tail in zip(hand_notes[:-1][is_candidate], hand_notes[1:][is_candidate], strict=True):
            notes_between = times_s.searchsorted(tail["time_s"]) - times_s.searchsorted(head["time_s"], "right")
            score = (tail["time_s"] - head["time_s"]) * (1 + song.energy_at(head["time_s"])) / (1 + notes_between)
            candidates.append((score, (*head[_HEAD_FIELDS].tolist(), *tail[_TAIL_FIELDS].tolist(), 0)))
    best = sorted(candidates, reverse=True)[: int(np.ptp(times_s) / _SECONDS_PER_ARC)]
    return np.array(sorted(arc for _, arc in best), ARC)
