"""Planning a generated level before its notes are chosen: which steps are doubles, and which copy an earlier step.

A step is one time in the level, with one chord (all the notes at that time). A double is a chord for both hands. A step
is fixed if its chord is given, and free if its chord is neither given nor copied. A repeat is a passage of the song,
from beat `start` to beat `end`, that repeats the music at beat `source`. Recurrence is the fraction of the eight-step
phrases that occur more than once.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from attrs import frozen

from ghostplay import Chord, Floats, Flow, Repeat, Song, Table

Copies = dict[int, tuple[int, Repeat]]  # by a step's index: the index that it copies, and the repeat that they are in

_PHRASE_STEPS = 8
_MIN_DOUBLE_GAP_S = 0.145  # on each side of a double, for a hand to get there and away
_MAX_RECURRENCE_OVERSHOOT = 0.05
_EPSILON_BEATS = 1e-3
_MAX_MISALIGNMENT_BEATS = 2.01


@frozen
class Step:
    """What the plan asks for at one time."""

    time_s: float
    chord: Chord | None  # the fixed chord, or None if one is to be chosen
    accent: float  # how much the music stands out here, from 0 to 1
    is_double: bool | None  # None where either will do
    source: int | None = None  # the index of the step that this one copies
    repeat: Repeat | None = None  # the repeat that this step is copied in
    is_mirrored: bool | None = None  # whether that repeat swaps left and right; None if it may do either


def plan_steps(
    draft: Mapping[float, Chord | None], song: Song, flow: Flow, doubles: float, recurring: float
) -> list[Step]:
    """Plan a step for each time in a draft.

    Args:
        draft: The chords by time, with None for those to choose.
        song: Gives the accents and the repeats.
        flow: The game's rules for note patterns, used here to swap a chord's left and right.
        doubles: The target fraction of the steps that are doubles.
        recurring: The target recurrence.
    """
    times_s = np.array(list(draft))
    beats = song.beats_at(times_s)
    song_accents = [] if song.accents is None else song.accents.tolist()
    accent_by_time = dict(zip(song.moments_s.tolist(), song_accents, strict=False))
    accents = [accent_by_time.get(time_s, 0.5) for time_s in draft]
    gaps_s = np.diff(times_s, prepend=-np.inf, append=np.inf)
    can_be_double = np.minimum(gaps_s[:-1], gaps_s[1:]) >= _MIN_DOUBLE_GAP_S
    is_missing = [chord is None for chord in draft.values()]

    copies = _choose_copies(beats, is_missing, can_be_double, song.repeats, recurring)
    is_double = list[bool | None](_choose_doubles(np.array(accents), can_be_double, doubles))
    for index in _find_parity_steps(is_missing, can_be_double, copies):
        is_double[index] = None

    fixed_by_beat = {round(beat, 3): chord for beat, chord in zip(beats.tolist(), draft.values(), strict=True) if chord}
    mirroring = {repeat: _infer_mirroring(repeat, fixed_by_beat, flow) for repeat in song.repeats}
    steps = []
    for index, (time_s, chord) in enumerate(draft.items()):
        source, repeat = copies.get(index, (None, None))
        is_mirrored = mirroring[repeat] if repeat else None
        steps.append(Step(time_s, chord, accents[index], is_double[index], source, repeat, is_mirrored))
    return steps


def _infer_mirroring(repeat: Repeat, fixed_by_beat: Mapping[float, Chord], flow: Flow) -> bool | None:
    """Return True if a repeat's fixed chords mostly mirror their sources, False if mostly equal, and None for a tie."""
    votes = 0
    for beat, chord in fixed_by_beat.items():
        if repeat.start <= beat < repeat.end:
            source = fixed_by_beat.get(round(beat - repeat.start + repeat.source, 3))
            votes += (flow.mirror(chord) == source) - (chord == source)
    return votes > 0 if votes else None


def _choose_doubles(accents: Floats, can_be_double: Table, fraction: float) -> list[bool]:
    """Return whether each step is a double: the `fraction` with the strongest accents, of those that can be one.

    Among equal accents, the doubles are spread evenly over the level.
    """
    indices = np.arange(len(accents))
    best_first = np.lexsort((indices * fraction % 1, -accents))
    chosen = best_first[can_be_double[best_first]][: round(fraction * len(indices))]
    return list(np.isin(indices, chosen).tolist())


def _find_parity_steps(is_missing: Sequence[bool], can_be_double: Table, copies: Copies) -> Iterator[int]:
    """Before each passage of fixed or copied chords, yield the index of the last free step that can be a double.

    Each hand alternates forehand and backhand swings (its parity). Allowing either a single or a double at that step
    lets the search add or drop one swing, so that a hand enters the passage with the right parity.
    """
    candidate = None
    for index, missing in enumerate(is_missing):
        if missing and index not in copies:
            if can_be_double[index]:
                candidate = index
        elif candidate is not None:
            yield candidate
            candidate = None


def _choose_copies(
    beats: Floats, is_missing: Sequence[bool], can_be_double: Table, repeats: Sequence[Repeat], target: float
) -> Copies:
    """Return the steps that copy earlier ones, taking the repeats in order until the `target` recurrence is reached.

    A fixed chord is never used as a source, so a passage that is being regenerated gets new chords.
    """
    copies: Copies = {}
    for repeat in repeats:
        if _measure_planned_recurrence(copies, len(beats)) >= target:
            break
        pairs = [(index, source) for index, source in _align(beats, repeat) if is_missing[index] and is_missing[source]]
        copies |= {index: (source, repeat) for index, source in pairs}
        _separate_repeats(copies, can_be_double)
        while pairs and _measure_planned_recurrence(copies, len(beats)) > target + _MAX_RECURRENCE_OVERSHOOT:
            last_index, _ = pairs.pop()
            copies.pop(last_index, None)
    return copies


def _align(beats: Floats, repeat: Repeat) -> Iterator[tuple[int, int]]:
    """Yield (step index, index of the step to copy) for the steps in a repeat.

    Consecutive steps copy consecutive sources, even if one passage has an extra note. Once the two drift more than
    _MAX_MISALIGNMENT_BEATS apart, the source jumps to the step nearest to the matching beat.
    """
    start, end = beats.searchsorted([repeat.start - _EPSILON_BEATS, repeat.end - _EPSILON_BEATS]).tolist()
    source = start
    for index in range(start, end):
        source_beat = beats[index] - repeat.start + repeat.source
        if source >= start or abs(beats[source] - source_beat) > _MAX_MISALIGNMENT_BEATS:
            source = int(np.abs(beats - source_beat).argmin())
        if source < start and abs(beats[source] - source_beat) <= _MAX_MISALIGNMENT_BEATS:
            yield index, source
        source += 1


def _separate_repeats(copies: Copies, can_be_double: Table) -> None:
    """Where one repeat directly follows another, remove the later one's first steps from `copies`, in place.

    Steps are removed up to the first that can be a double, and one more. That leaves room to join the two patterns.
    """
    for index in sorted(copies):
        is_junction = index in copies and index - 1 in copies and copies[index][1] is not copies[index - 1][1]
        if is_junction:
            steps_to_double = int(np.r_[can_be_double[index:], True].argmax())
            for freed in range(index, index + steps_to_double + 2):
                copies.pop(freed, None)


def _measure_planned_recurrence(copies: Copies, step_count: int) -> float:
    """Return the recurrence that a level would have from these copies alone."""
    sources = [copies[index][0] if index in copies else None for index in range(step_count)]
    return measure_recurrence(find_originals(sources))


def find_originals(sources: Sequence[int | None]) -> list[int]:
    """Return the index of each step's original: the end of its chain of sources, or itself if it copies none."""
    originals: list[int] = []
    for index, source in enumerate(sources):
        originals.append(index if source is None else originals[source])
    return originals


def measure_recurrence(chord_ids: Sequence[int]) -> float:
    """Return the fraction of the eight-step phrases that occur more than once."""
    starts = range(len(chord_ids) - _PHRASE_STEPS + 1)
    counts = Counter(tuple(chord_ids[start : start + _PHRASE_STEPS]) for start in starts)
    return sum(count for count in counts.values() if count > 1) / max(counts.total(), 1)
