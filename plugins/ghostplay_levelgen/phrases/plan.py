"""Planning a rhythm game level whose note times are known, before the notes themselves are chosen.

Each note time is a step, and will get one chord: all the notes at that time. This file decides which steps should be
two-handed (`is_double`), and which should copy an earlier step's chord because the music repeats there. The chords are
chosen afterwards, by a search that follows these decisions where the result is comfortable to play.

A `Repeat` says that the music from beat `start` to beat `end` repeats the music that begins at beat `source`.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from attrs import frozen

from ghostplay import Chord, Floats, Flow, Repeat, Song, Table

# For the index of each step that copies another: (the index of the earlier step, the repeat that calls for the copy)
Copies = dict[int, tuple[int, Repeat]]

_PHRASE_STEPS = 8
_MIN_DOUBLE_GAP_S = 0.145  # before and after a two-handed chord, for the other hand to get there and away
_MAX_RECURRENCE_OVERSHOOT = 0.05
_EPSILON_BEATS = 1e-3
_MAX_MISALIGNMENT_BEATS = 2.01


@frozen
class Step:
    """What the plan asks for at one time."""

    time_s: float
    chord: Chord | None  # a chord that the caller has fixed, or None if one is to be chosen
    accent: float  # how much the music stands out here, from 0 to 1
    is_double: bool | None  # whether the chord should take both hands; None where either will do
    source: int | None = None  # the index of the step that this one copies
    repeat: Repeat | None = None  # the repeated music that calls for the copy
    is_mirrored: bool | None = None  # whether the copy swaps left and right; None if it may do either


def plan_steps(
    draft: Mapping[float, Chord | None], song: Song, flow: Flow, doubles: float, recurring: float
) -> list[Step]:
    """Return a `Step` for each note time.

    Args:
        draft: Maps each note time, in order, to a fixed chord, or to None where one is to be chosen.
        song: Gives the repeats, and the accent at each of its candidate note times (`moments_s`).
        flow: The game's rules for note patterns, used here to swap a chord's left and right.
        doubles: The target fraction of the steps that are two-handed.
        recurring: The target recurrence: the fraction of the eight-step phrases that occur more than once.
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
    """Work out from the fixed chords whether a repeat swaps left and right, so that new copies can do the same.

    Each fixed chord in the repeat is compared with the fixed chord at the matching earlier beat. Return True if more
    are mirror images than exact copies, False if fewer, and None for a tie or if there is nothing to compare.
    """
    votes = 0
    for beat, chord in fixed_by_beat.items():
        if repeat.start <= beat < repeat.end:
            source = fixed_by_beat.get(round(beat - repeat.start + repeat.source, 3))
            votes += (flow.mirror(chord) == source) - (chord == source)
    return votes > 0 if votes else None


def _choose_doubles(accents: Floats, can_be_double: Table, fraction: float) -> list[bool]:
    """Return whether each step is two-handed. The most strongly accented are chosen, up to `fraction` of all steps.

    Only steps with enough time around them (`can_be_double`) qualify. Among equal accents, the chosen steps are spread
    evenly over the level.
    """
    indices = np.arange(len(accents))
    best_first = np.lexsort((indices * fraction % 1, -accents))
    chosen = best_first[can_be_double[best_first]][: round(fraction * len(indices))]
    return list(np.isin(indices, chosen).tolist())


def _find_parity_steps(is_missing: Sequence[bool], can_be_double: Table, copies: Copies) -> Iterator[int]:
    """Yield the indices of the steps whose chord may be either one-handed or two-handed.

    Each hand alternates forehand and backhand swings (its parity). A run of fixed or copied chords needs each hand to
    arrive on the right one of the two. Choosing between one hand and two at an earlier step adds or drops a swing,
    which corrects that. So before each such run, this yields the last freely chosen step that has time for a two-handed
    chord, if there is one since the previous run.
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
    """Decide which steps copy earlier ones, so that `target` of the level's eight-step phrases occur more than once.

    The repeats are used in order until that fraction is reached. If a repeat takes it too far past the target, the
    repeat's copies are dropped from the end. A step with a fixed chord neither copies nor is copied, so a passage that
    is being regenerated gets new chords.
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
    """Pair the steps in a repeat with the earlier steps that they should copy, and yield (index, earlier index).

    The two passages may have slightly different rhythms. To keep the pattern intact, consecutive steps copy consecutive
    earlier steps, even if their beats do not match exactly. When the mismatch exceeds _MAX_MISALIGNMENT_BEATS, the
    pairing restarts from the earlier step nearest to the matching beat. A step is skipped if even that one is too far
    off, or does not come before the repeat.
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
    """Where one repeat directly follows another, remove the later repeat's first few steps from `copies`, in place.

    The two repeats copy chords from different places, so the last chord of one may not lead comfortably into the first
    of the next. The removed steps get freely chosen chords, which bridge the two.

    A hand may arrive on a forehand where it needs a backhand. Correcting that takes an extra swing, which a two-handed
    chord provides. So the bridge runs up to and including the first step with time for such a chord. It also takes the
    step after that, so that it always has at least two chords to choose.
    """
    for index in sorted(copies):
        is_junction = index in copies and index - 1 in copies and copies[index][1] is not copies[index - 1][1]
        if is_junction:
            steps_to_double = int(np.r_[can_be_double[index:], True].argmax())
            for freed in range(index, index + steps_to_double + 2):
                copies.pop(freed, None)


def _measure_planned_recurrence(copies: Copies, step_count: int) -> float:
    """Return the fraction of the eight-step phrases that would occur more than once through these copies alone."""
    sources = [copies[index][0] if index in copies else None for index in range(step_count)]
    return measure_recurrence(find_originals(sources))


def find_originals(sources: Sequence[int | None]) -> list[int]:
    """Return, for each step, the index of the step at which its chord is first chosen.

    `sources` gives the earlier step that each one copies, or None. A copy of a copy is traced back to the first.
    """
    originals: list[int] = []
    for index, source in enumerate(sources):
        originals.append(index if source is None else originals[source])
    return originals


def measure_recurrence(chord_ids: Sequence[int]) -> float:
    """Return the fraction of the eight-step phrases that occur more than once."""
    starts = range(len(chord_ids) - _PHRASE_STEPS + 1)
    counts = Counter(tuple(chord_ids[start : start + _PHRASE_STEPS]) for start in starts)
    return sum(count for count in counts.values() if count > 1) / max(counts.total(), 1)
