"""Telling a mapper how far notes are off the song, and how to correct that.

A shift is the time to add to a note to put it on its sound, so it is negative for a note that is late.
"""

import numpy as np

from ghostplay._playtest.timing.alignment import TOLERANCE_S, Line, Stretch
from ghostplay._playtest.wording import format_place
from ghostplay._types.level import Level
from ghostplay._util.arrays import Floats

_TITLE = "Off the music"
_PRECISION_S = 0.015  # two corrections that differ by less than this cannot be told apart
_TEMPO_SAMPLES = 50
_SAME_TEMPO = 1e-4  # as a fraction of the BPM


def describe_line(level: Level, line: Line, times_s: Floats) -> tuple[str, str]:
    """Return the message and the advice for a level whose offset or BPM is wrong, given its notes' times."""
    message, advice = _describe_tempo(level, line, times_s) if line.slope else _describe_offset(line.offset_s)
    if line.other_offset_s is not None:
        advice += f" If that sounds wrong, try {_move(line.other_offset_s)}, which fits the song too."
    return message, advice


def _describe_offset(offset_s: float) -> tuple[str, str]:
    """Return the message and the advice for a level whose notes all need the same shift."""
    song_edit = f"add {_ms(offset_s)} of silence to" if offset_s < 0 else f"cut {_ms(offset_s)} from"
    message = f"{_TITLE}: the notes are {_lateness(offset_s)} throughout."
    return message, f"Move everything {_move(offset_s)}, or {song_edit} the start of the song."


def _describe_tempo(level: Level, line: Line, times_s: Floats) -> tuple[str, str]:
    """Return the message and the advice for a level whose notes drift steadily."""
    shifts_s = line.shifts_s(times_s)
    drift = f"{_TITLE}: the notes drift from {_lateness(shifts_s[0])} to {_lateness(shifts_s[-1])}."
    if bpm := _constant_bpm(level, times_s):
        true_bpm = _round_bpm(bpm / (1 + line.slope), times_s[-1] - times_s[0])
        message = f"{drift} The song's BPM is {true_bpm:g}, not {bpm:g}."
        advice = f"Set the BPM to {true_bpm:g}, and keep the notes on their beats."
    else:
        message = f"{drift} The song is {abs(line.slope):.2%} {'faster' if line.slope < 0 else 'slower'} than the map."
        advice = f"Multiply every BPM by {1 / (1 + line.slope):.5f}, and keep the notes on their beats."
    if abs(line.offset_s) >= _PRECISION_S:
        advice += f" Then move everything {_move(line.offset_s)}."
    return message, advice


def describe_stretch(level: Level, stretch: Stretch) -> tuple[str, str]:
    """Return the message and the advice for a stretch of notes that is off the song."""
    end = format_place(stretch.end_s, level.beat_at(stretch.end_s))
    earliest_s = stretch.shifts_s.max()
    latest_s = stretch.shifts_s.min()
    if earliest_s - latest_s <= TOLERANCE_S:
        shift_s = float(np.median(stretch.shifts_s))
        return f"{_TITLE}: from here to {end}, the notes are {_lateness(shift_s)}.", f"Move them {_move(shift_s)}."
    return (
        f"{_TITLE}: from here to {end}, the notes drift between {_lateness(earliest_s)} and {_lateness(latest_s)}.",
        "Time this stretch again, with BPM changes if the song's tempo varies.",
    )


def _constant_bpm(level: Level, times_s: Floats) -> float | None:
    """Return a level's BPM, or None if it has no beats or its tempo changes."""
    samples_s, step_s = np.linspace(times_s[0], times_s[-1], _TEMPO_SAMPLES, retstep=True)
    beats = np.array([level.beat_at(time_s) for time_s in samples_s.tolist()], float)  # None becomes NaN
    bpms = 60 * np.diff(beats) / step_s
    return round(float(bpms.mean()), 3) if np.ptp(bpms) < _SAME_TEMPO * bpms.mean() else None


def _round_bpm(bpm: float, length_s: float) -> float:
    """Round a BPM to a whole number if a level of this length cannot show the difference, and else to two decimals."""
    is_whole = abs(round(bpm) / bpm - 1) * length_s < _PRECISION_S
    return round(bpm, 0 if is_whole else 2)


def _ms(shift_s: float) -> str:
    """Format a shift's size, such as "60 ms"."""
    return f"{abs(shift_s) * 1000:.0f} ms"


def _lateness(shift_s: float) -> str:
    """Say how a note with this shift lies against its sound, such as "60 ms late"."""
    return f"{_ms(shift_s)} {'late' if shift_s < 0 else 'early'}" if round(shift_s, 3) else "on time"


def _move(shift_s: float) -> str:
    """Say how to apply a shift, such as "60 ms earlier"."""
    return f"{_ms(shift_s)} {'earlier' if shift_s < 0 else 'later'}"
