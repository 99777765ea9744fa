"""Setting a replay's events beside its map, where the map knows better than the header or an id."""

import numpy as np
from attrs import evolve

from ghostplay import Table
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.course.tables import Kind
from ghostplay_beatsaber.replays.ids import blocks_named
from ghostplay_beatsaber.replays.recording import Recording

_SAME_TIME_S = 0.005
_LINK, _LINK_WITH_ARC = 7, 10  # scoring types


def matched(recording: Recording, level: Beatmap | None) -> Recording:
    """With the handedness that its notes show, and every link named by its chain's head."""
    left_handed = _is_left_handed(recording, level)
    events = recording.events if level is None else _with_head_cells(recording.events, level.chains, left_handed)
    return evolve(recording, header=evolve(recording.header, left_handed=left_handed), events=events)


def _is_left_handed(recording: Recording, level: Beatmap | None) -> bool:
    """Some recorders set the flag wrongly, so it only breaks a tie."""
    blocks = blocks_named(recording.events)
    blocks = blocks[blocks["kind"] <= Kind.CHAIN_HEAD]
    if level is not None:
        straight = _count_found(level.notes, blocks["time_s"], blocks["column"], blocks["row"], blocks["colour"])
        mirrored = _count_found(
            level.notes, blocks["time_s"], 3 - blocks["column"], blocks["row"], 1 - blocks["colour"]
        )
    elif recording.header.characteristic.startswith("OneSaber"):
        straight, mirrored = (int((blocks["colour"] == colour).sum()) for colour in (1, 0))
    else:
        straight = mirrored = 0
    return recording.header.left_handed if straight == mirrored else mirrored > straight


def _count_found(notes: Table, times_s: Table, columns: Table, rows: Table, colours: Table) -> int:
    """How many have a note of their colour at their time and place."""
    kinds, count = notes["column"] * 100 + notes["row"] * 10 + notes["colour"], 0
    wanted = columns * 100 + rows * 10 + colours
    for kind in np.unique(kinds):
        alike_s, own_s = notes["time_s"][kinds == kind], times_s[wanted == kind]
        count += int((alike_s.searchsorted(own_s + _SAME_TIME_S) > alike_s.searchsorted(own_s - _SAME_TIME_S)).sum())
    return count


def _with_head_cells(events: Table, chains: Table, left_handed: bool) -> Table:
    """Some versions of the game give a chain's last link the column and the row of its tail."""
    events = events.copy()
    order = events["time_s"].argsort(kind="stable")
    times_s = events["time_s"][order]
    for chain in chains[chains["slices"] > 1]:
        near = order[slice(*times_s.searchsorted(chain["tail_time_s"] + np.array([-_SAME_TIME_S, _SAME_TIME_S])))]
        colour = 1 - chain["colour"] if left_handed else chain["colour"]
        head, tail = (
            100 * (3 - chain[column] if left_handed else chain[column]) + 10 * chain[row] + colour
            for column, row in (("column", "row"), ("tail_column", "tail_row"))
        )
        is_last = np.isin(events["id"][near] // 10 - tail, (1000 * _LINK, 1000 * _LINK_WITH_ARC))
        events["id"][near[is_last][:1]] += 10 * (head - tail)
    return events
