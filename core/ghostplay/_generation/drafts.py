"""Choosing a level's note times, and clearing passages so that their notes can be generated again.

A chord is all the notes at one time, and a moment is a candidate time for one. A draft maps each time to a chord, or to
None where a chord is still to be chosen. A repeat is a phrase of the song, from beat `start` to beat `end`, that
repeats the earlier phrase at beat `source`.
"""

import bisect
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from ghostplay._types.flow import Flow
from ghostplay._types.level import Chord
from ghostplay._types.song import Song

TIME_TOLERANCE_S = 0.01

_MAX_REWRITES = 2  # a time that still has a problem after this many new chords gets no notes


def select_moments(best_first_s: Iterable[float], count: float, min_gap_s: float) -> list[float]:
    """Greedily take up to `count` of the best times that are at least `min_gap_s` apart, and return them sorted."""
    selected_s: list[float] = []
    for time_s in best_first_s:
        index = bisect.bisect(selected_s, time_s)
        neighbours_s = selected_s[max(index - 1, 0) : index + 1]
        if all(abs(time_s - neighbour_s) >= min_gap_s for neighbour_s in neighbours_s):
            selected_s.insert(index, time_s)
        if len(selected_s) >= count:
            break
    return selected_s


def find_weakest_moment(times_s: Collection[float], song: Song) -> float:
    """Return the one of `times_s` that is least suited to a note. `song.moments_s` is sorted best first."""
    return max(times_s, key=song.moments_s.tolist().index)


def clear_passages(
    chords: Mapping[float, Chord],
    spans_s: Sequence[tuple[float, float]],
    rewrite_counts: Counter[float],
    song: Song,
    flow: Flow,
) -> dict[float, Chord | None]:
    """Return a draft with None for the chords in and next to some passages, and for their copies in repeats.

    The two chords before each passage and the one after it are cleared too. Where the song repeats a phrase, the level
    often repeats its chords, as they are or mirrored. If one of two such matching chords is cleared, so is the other,
    so that the two phrases can still match when they are filled again.

    Args:
        chords: The level's chords, by time.
        spans_s: The start and end of each passage.
        rewrite_counts: How often each time has been cleared; updated in place. Of a passage's times that have been
            cleared too often, the one least suited to a note is removed from the draft.
        song: Gives the repeats and ranks the times.
        flow: The game's rules for note patterns, used here to swap a chord's left and right.
    """
    times_s = sorted(chords)
    draft = dict[float, Chord | None](sorted(chords.items()))
    for start_s, end_s in spans_s:
        start = bisect.bisect(times_s, start_s - TIME_TOLERANCE_S)
        end = bisect.bisect(times_s, end_s + TIME_TOLERANCE_S)
        draft |= {time_s: None for time_s in times_s[max(start - 2, 0) : end + 1] if time_s in draft}
        rewrite_counts.update(times_s[start:end])
        exhausted_s = [time_s for time_s in times_s[start:end] if rewrite_counts[time_s] > _MAX_REWRITES]
        if exhausted_s and len(draft) > 1:
            draft.pop(find_weakest_moment(exhausted_s, song), None)

    cleared_s = {time_s for time_s, chord in draft.items() if chord is None}
    pairs_s = _find_repeated_pairs({time_s: chords[time_s] for time_s in draft}, song, flow)
    for pair_s in pairs_s * 2:  # twice, as a repeat's source may itself be a repeat
        if pair_s & cleared_s:
            cleared_s |= pair_s
    return draft | dict.fromkeys(cleared_s)


def _find_repeated_pairs(chords: Mapping[float, Chord], song: Song, flow: Flow) -> list[set[float]]:
    """Return each {time in a repeat, matching time in its source} whose two chords are equal or mirrored.

    Two chords are aligned if they are equally many beats into the repeat and into its source. A repeat's pairs are
    included only if more than half of its aligned chords are equal or mirrored.
    """
    time_by_beat = dict(zip(song.beats_at(list(chords)).round(3).tolist(), chords, strict=True))
    pairs_s = []
    for repeat in song.repeats:
        aligned_s = []
        for beat, time_s in time_by_beat.items():
            source_beat = round(beat - repeat.start + repeat.source, 3)
            if repeat.start <= beat < repeat.end and source_beat in time_by_beat:
                aligned_s.append((time_s, time_by_beat[source_beat]))
        matching_s = [
            {time_s, source_s}
            for time_s, source_s in aligned_s
            if chords[time_s] in (chords[source_s], flow.mirror(chords[source_s]))
        ]
        if 2 * len(matching_s) > len(aligned_s):
            pairs_s += matching_s
    return pairs_s
