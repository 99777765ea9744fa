"""The beats that the editor ChroMapper shows for an older map.

Older editors kept an offset and BPM changes in custom data. These move the editor's beat grid, and the game ignores
them. When ChroMapper opens such a map, it turns them into tempo events, and renumbers every beat to keep the objects in
place. So the "editor beats" that a mapper sees differ from the "file beats" that the objects are stored with. A section
is the stretch from one BPM change to the next.
"""

import math

import numpy as np

from ghostplay import Floats
from ghostplay.reading import Entry, entries, number
from ghostplay_beatsaber.maps.chart import BPM_RANGE, custom_data
from ghostplay_beatsaber.tempo import Tempo

_LIST_KEYS = ("_BPMChanges", "_bpmChanges", "BPMChanges", "bpmChanges")
_BEAT_KEYS = ("_time", "b")
_BPM_KEYS = ("_BPM", "_bpm", "m")
_WHOLE_BEAT_TOLERANCE = 0.01  # ChroMapper treats a beat this close to an integer as whole


def read_editor_tempo(document: Entry, offset_ms: float, bpm: float, tempo: Tempo) -> Tempo | None:
    """Return the relation of ChroMapper's beats to seconds, or None if it shows the file's own beats.

    Args:
        document: The difficulty file.
        offset_ms: The level's `_editorOffset`. ChroMapper ignores a negative one.
        bpm: The song's nominal tempo.
        tempo: The relation of the file's beats to seconds.
    """
    changes = _read_changes(document)
    if offset_ms > 0:
        changes.insert(0, (offset_ms / 1000 * bpm / 60, bpm))
    if not changes:
        return None
    starts, editor_starts, rates = _renumber(changes, bpm).T
    # The game's own tempo changes split the grid's sections further.
    file_beats = np.union1d(starts, tempo.beats)
    section = np.maximum(starts.searchsorted(file_beats, "right") - 1, 0)
    tempo_section = np.maximum(tempo.beats.searchsorted(file_beats, "right") - 1, 0)
    return _tempo_with_skips(
        beats=editor_starts[section] + (file_beats - starts[section]) * rates[section],
        times_s=tempo.seconds_at(file_beats),
        bpm=(tempo.bpm[tempo_section] * rates[section]).clip(*BPM_RANGE),
    )


def _read_changes(document: Entry) -> list[tuple[float, float]]:
    """List each editor-only BPM change as (file beat, BPM), in the file's order.

    Of several at one beat, only the first is kept. One whose BPM is not above 0 is ignored.
    """
    changes: dict[float, float] = {}
    for parent in custom_data(document), document:
        for key in _LIST_KEYS:
            for change in entries(parent, key):
                bpm = _read_first_number(change, _BPM_KEYS)
                if bpm > 0:
                    changes.setdefault(_read_first_number(change, _BEAT_KEYS), bpm)
    return list(changes.items())


def _read_first_number(entry: Entry, keys: tuple[str, ...]) -> float:
    """Return the number under the first of the keys that the entry has, or 0."""
    return next((number(entry, key) for key in keys if key in entry), 0.0)


def _renumber(changes: list[tuple[float, float]], song_bpm: float) -> Floats:
    """Renumber the beats as ChroMapper does, starting each change on a whole beat.

    Return a (sections, 3) array of: the start in file beats, the start in editor beats, and editor beats per file beat.
    ChroMapper does not sort the changes, so a change that is listed after a later one takes effect only from that later
    one's beat.
    """
    start = min(0.0, changes[0][0])
    sections = [(start, start, 1.0)]
    previous_beat = editor_beat = start
    rate = 1.0
    for file_beat, bpm in changes:
        editor_beat += (file_beat - previous_beat) * rate
        if abs(editor_beat - round(editor_beat)) > _WHOLE_BEAT_TOLERANCE:
            editor_beat = math.ceil(editor_beat)
        rate = bpm / song_bpm
        start = max(start, file_beat)
        sections.append((start, editor_beat + (start - file_beat) * rate, rate))
        previous_beat = file_beat
    return np.array(sections)


def _tempo_with_skips(beats: Floats, times_s: Floats, bpm: Floats) -> Tempo:
    """Build a tempo from each section's first beat, start time and BPM.

    Rounding a section's start up to a whole beat skips part of a beat. Each skip becomes an extra section, at so high a
    BPM that it takes no time.
    """
    ends = np.minimum(beats[:-1] + np.diff(times_s) * bpm[:-1] / 60, beats[1:])
    later = np.arange(1, len(beats))
    return Tempo(
        np.insert(beats, later, ends), np.insert(times_s, later, times_s[1:]), np.insert(bpm, later, BPM_RANGE[1])
    )
