"""Finding the note that each of a replay's events is about, and with that the player's handedness."""

from collections import defaultdict, deque
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from ghostplay import Floats, Table
from ghostplay_beatsaber.beatmap import Beatmap, Direction
from ghostplay_beatsaber.course.notes import blocks_of
from ghostplay_beatsaber.course.tables import Kind
from ghostplay_beatsaber.replays import ids
from ghostplay_beatsaber.replays.recording import Outcome, Recording

_SAME_TIME_S = 0.005


@frozen(eq=False, kw_only=True)
class Matching:
    """What a replay's events are about. Both tables have a row for each event."""

    blocks: Table  # of BLOCK; the kind, column, row and colour are as the player met them
    types: Table  # the scoring types that the game gave them
    left_handed: bool
    found: int = 0  # how many of the events the map explains


def match_events(recording: Recording, level: Beatmap | None) -> Matching:
    """Identify each event's note: from the map where it has that note, and otherwise from the id's digits.

    Some recorders set the flag for handedness wrongly, so the flag only breaks a tie.
    """
    flag = recording.header.left_handed
    if level is None:
        blocks = ids.decode_blocks(recording.events)
        left_handed = _is_left_handed_without_map(blocks, recording.header.characteristic, flag)
        return Matching(blocks=blocks, types=ids.types_named(recording.events), left_handed=left_handed)
    targets = blocks_of(level)
    targets = targets[targets["kind"] != Kind.BOMB]
    if "NA" in recording.header.modifier_names:
        targets["raw_direction"] = Direction.ANY
    as_flagged = _match(recording.events, targets, flag)
    if as_flagged.found == np.count_nonzero(as_flagged.blocks["kind"] != Kind.BOMB):
        return as_flagged
    other_handed = _match(recording.events, targets, not flag)
    return other_handed if other_handed.found > as_flagged.found else as_flagged


def _is_left_handed_without_map(blocks: Table, characteristic: str, flag: bool) -> bool:
    colours = blocks["colour"][blocks["kind"] <= Kind.CHAIN_HEAD]
    lead_of_left = int((colours == 0).sum()) - int((colours == 1).sum())
    return lead_of_left > 0 if characteristic.startswith("OneSaber") and lead_of_left else flag


def _match(events: Table, targets: Table, left_handed: bool) -> Matching:
    """Pair the events with a right-handed level's targets, as a player of this handedness meets them."""
    if left_handed:
        targets = targets.copy()
        targets["column"] = 3 - targets["column"]
        targets["colour"] = 1 - targets["colour"]
    blocks = ids.decode_blocks(events)
    types = ids.types_named(events)
    is_event_open = events["outcome"] != Outcome.BOMB
    is_target_open = np.ones(len(targets), bool)
    found = 0
    for event_keys, target_keys, target_types, is_candidate in _ways_to_match(events, targets, left_handed):
        open_targets = np.flatnonzero(is_target_open & is_candidate)
        open_events = np.flatnonzero(is_event_open & np.isin(event_keys, target_keys[open_targets]))
        pairs = _pair_in_time(
            event_keys[open_events],
            events["time_s"][open_events],
            target_keys[open_targets],
            targets["time_s"][open_targets],
        )
        paired_events = open_events[pairs >= 0]
        paired_targets = open_targets[pairs[pairs >= 0]]
        blocks[paired_events] = targets[paired_targets]
        types[paired_events] = target_types[paired_targets]
        is_event_open[paired_events] = False
        is_target_open[paired_targets] = False
        found += len(paired_events)
        if not is_event_open.any():
            break
    return Matching(blocks=blocks, types=types, left_handed=left_handed, found=found)


def _ways_to_match(events: Table, targets: Table, left_handed: bool) -> Iterator[tuple[Table, Table, Table, Table]]:
    """Yield ways to compare events with targets, the strictest first.

    Each is the events' keys, the targets' keys, the scoring types that a match implies, and the targets it is for.
    """
    own_ids = ids.ids_of(targets, left_handed)
    own_types = ids.types_of(targets)
    is_link = targets["kind"] == Kind.LINK
    yield events["id"], own_ids, own_types, np.ones(len(targets), bool)
    # Older versions of the game give a note another type where arcs and chains meet, or no type at all.
    for number in *ids.NOTE_TYPES, *ids.LINK_TYPES:
        types = np.full(len(targets), number)
        is_candidate = is_link if number in ids.LINK_TYPES else ~is_link
        yield events["id"], own_ids + ids.TYPE_UNIT * (types - own_types), types, is_candidate
    # Versions also differ in the cell that they give a last link. No cell changes an id's colour and direction digits.
    yield events["id"] % 100, own_ids % 100, np.full(len(targets), ids.LINK_TYPE), is_link


def _pair_in_time(keys: Table, times_s: Floats, other_keys: Table, other_times_s: Floats) -> Table:
    """Return for each row the index of another with the same key and time, or -1. The others are in order of time."""
    waiting = defaultdict[int, deque[int]](deque)
    for index, key in enumerate(other_keys.tolist()):
        waiting[key].append(index)
    firsts = other_times_s.searchsorted(times_s - _SAME_TIME_S)
    ends = other_times_s.searchsorted(times_s + _SAME_TIME_S)
    pairs = np.full(len(keys), -1)
    order = times_s.argsort(kind="stable")
    for row, key, first, end in np.column_stack([np.arange(len(keys)), keys, firsts, ends])[order].tolist():
        candidates = waiting[key]
        while candidates and candidates[0] < first:
            candidates.popleft()
        if candidates and candidates[0] < end:
            pairs[row] = candidates.popleft()
    return pairs
