"""Findings as an editor's bookmarks. Each function returns the keys to set in a file, with their values."""

from collections.abc import Sequence
from typing import Any

from ghostplay import Finding, Severity
from ghostplay.reading import Entry, entries, section
from ghostplay_beatsaber.beatmap import Beatmap

_OURS = "Ghostplay "  # how our bookmarks' names start, so that the next playtest can replace them
_COLOURS = {Severity.ERROR: [1, 0.3, 0.3], Severity.WARNING: [1, 0.75, 0.2], Severity.INFO: [0.6, 0.63, 0.7]}
_KEYS = {2: ("_", "_time", "_name", "_color"), 3: ("", "b", "n", "c")}

Patches = list[tuple[Sequence[str | int], Any]]


def in_beatmap(document: Entry, schema: int, beatmap: Beatmap, findings: Sequence[Finding]) -> Patches:
    prefix, at, name, colour = _KEYS[schema]
    custom, key, flag = (f"{prefix}{one}" for one in ("customData", "bookmarks", "bookmarksUseOfficialBpmEvents"))
    old = entries(section(document, custom), key)
    theirs = [one for one in old if not str(one.get(name)).startswith(_OURS)]
    # Without the flag, ChroMapper counts a bookmark's beats at the song's nominal tempo.
    follows_tempo = bool(section(document, custom).get(flag))
    ours = [
        {at: round(beatmap.beat_at(time_s) if follows_tempo else time_s * beatmap.bpm / 60, 4), name: text, colour: rgb}
        for time_s, _, text, rgb in _marks(findings)
    ]
    return [((custom, key), theirs + ours)] if theirs + ours != old else []


def side_file_name(beatmap: Beatmap) -> str:
    return f"Bookmarks/ChroMapper.{''.join(filter(str.isalnum, beatmap.id))}.bookmarks.dat"


def empty_side_file(beatmap: Beatmap) -> Entry:
    characteristic, _, difficulty = beatmap.id.rpartition("/")
    about = {"name": "ChroMapper", "characteristic": characteristic, "difficulty": difficulty, "color": "FFBF33"}
    return about | {"bookmarks": []}


def in_side_file(document: Entry, beatmap: Beatmap, findings: Sequence[Finding]) -> Patches:
    old = entries(document, "bookmarks")
    theirs = [one for one in old if not any(str(one.get(key)).startswith(_OURS) for key in ("label", "text"))]
    ours = [
        {"beat": round(beatmap.beat_at(time_s), 4), "label": label, "text": text}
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
