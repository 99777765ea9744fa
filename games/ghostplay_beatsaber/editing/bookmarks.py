"""Findings as an editor's bookmarks. Each function returns the keys to set in a file, with their values."""

from collections.abc import Sequence
from typing import Any

from ghostplay import Finding, Severity
from ghostplay.reading import Entry, entries, section
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.maps import v2

_BEAT_DIGITS = 6
_OURS = "Ghostplay "  # how our bookmarks' names start, so that the next playtest can replace them
_COLOURS = {Severity.ERROR: [1, 0.3, 0.3], Severity.WARNING: [1, 0.75, 0.2], Severity.INFO: [0.6, 0.63, 0.7]}
_KEYS = {2: ("_", "_time", "_name", "_color"), 3: ("", "b", "n", "c")}

Patch = tuple[Sequence[str | int], Any]


def in_beatmap(document: Entry, schema: int, beatmap: Beatmap, findings: Sequence[Finding]) -> list[Patch]:
    prefix, at, name, colour = _KEYS[schema]
    custom, key, flag = (f"{prefix}{one}" for one in ("customData", "bookmarks", "bookmarksUseOfficialBpmEvents"))
    old = entries(section(document, custom), key)
    theirs = [one for one in old if not str(one.get(name)).startswith(_OURS)]
    marks = _marks(findings)
    beats = beatmap.tempo.beats_at([time_s for time_s, *_ in marks])
    # ChroMapper takes bookmarks for the file's own beats if the flag is set, or if it renumbers the map.
    # Otherwise it counts them at the song's nominal tempo, by the tempo events that it knows.
    if section(document, custom).get(flag) is not True and beatmap.editor_tempo is None:
        known = v2.tempo_of(entries(document, "_events"), beatmap.bpm) if schema == 2 else beatmap.tempo
        beats = known.seconds_at(beats) * beatmap.bpm / 60
    ours = [
        {at: round(beat, _BEAT_DIGITS), name: text, colour: rgb}
        for beat, (_, _, text, rgb) in zip(beats.tolist(), marks, strict=True)
    ]
    return [((custom, key), theirs + ours)] if theirs + ours != old else []


def side_file_name(beatmap: Beatmap) -> str:
    return f"Bookmarks/ChroMapper.{''.join(filter(str.isalnum, beatmap.id))}.bookmarks.dat"


def empty_side_file(beatmap: Beatmap) -> Entry:
    characteristic, _, difficulty = beatmap.id.rpartition("/")
    about = {"name": "ChroMapper", "characteristic": characteristic, "difficulty": difficulty, "color": "FFBF33"}
    return about | {"bookmarks": []}


def in_side_file(document: Entry, beatmap: Beatmap, findings: Sequence[Finding]) -> list[Patch]:
    old = entries(document, "bookmarks")
    theirs = [one for one in old if not any(str(one.get(key)).startswith(_OURS) for key in ("label", "text"))]
    ours = [
        {"beat": round(beatmap.tempo.beat_at(time_s), _BEAT_DIGITS), "label": label, "text": text}
        for time_s, label, text, _ in _marks(findings)
    ]
    return [(("bookmarks",), theirs + ours)] if theirs + ours != old else []


def _marks(findings: Sequence[Finding]) -> Sequence[tuple[float, str, str, Sequence[float]]]:
    """A time, a label, a text and a colour for each place, in order of time."""
    marks = []
    for one in findings:
        label = f"{_OURS}{one.severity}"
        for time_s, text in (one.start_s, one.message), *((place.time_s, place.cause) for place in one.places[1:]):
            marks.append((time_s, f"{label}: {one.kind}", f"{label}: {text}", _COLOURS[one.severity]))
    return sorted(marks, key=lambda mark: mark[0])
