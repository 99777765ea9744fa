"""Warnings about map data that changes gameplay, but is not simulated."""

from collections.abc import Iterator
from typing import Any

from ghostplay.reading import Entry
from ghostplay_beatsaber.maps.chart import custom_data

_TIMING_EFFECTS = {
    "_songTimeOffset": "in the game it moves the song against the notes; BeatSaver refuses a map that has one",
    "_shuffle": "in the game it delays notes off the beat",
}
_OBJECT_LISTS = ("_notes", "_obstacles", "colorNotes", "bombNotes", "obstacles", "burstSliders")
# v2 spells each with a leading underscore. Colours belong to the mod Chroma, and do not change gameplay.
_NOODLE_KEYS = {
    *("position", "coordinates", "rotation", "worldRotation", "localRotation", "scale", "size", "cutDirection"),
    *("fake", "interactable", "uninteractable", "noteJumpMovementSpeed", "noteJumpStartBeatOffset", "flip"),
    *("offsetPosition", "offsetWorldRotation", "definitePosition", "dissolve", "time", "disableNoteGravity"),
}
_NOODLE_LISTS = ("fakeColorNotes", "fakeBombNotes", "fakeObstacles", "fakeBurstSliders")
_NOODLE_EVENTS = ("AssignPlayerToTrack", "AssignTrackParent", "AssignPathAnimation", "AnimateTrack")


def timing_warnings(document: Entry) -> Iterator[str]:
    """Yield a warning for a song offset or a shuffle that is not zero."""
    for key, effect in _TIMING_EFFECTS.items():
        value = document.get(key)
        if value and str(value).strip("-0."):  # a zero may be written as text
            yield f"{key} is {str(value)[:20]}, and is ignored: {effect}"


def noodle_warnings(document: Entry) -> Iterator[str]:
    """Yield a warning if objects have Noodle Extensions data, which applies to anyone who has that mod installed.

    An object counts if it has one of the mod's gameplay keys, is on an animated track, or is in a list of fake objects.
    """
    level_data = _normalise_keys(custom_data(document))
    animated_tracks = _animated_tracks(level_data)
    objects = [item for name in _OBJECT_LISTS for item in _as_list(document.get(name)) if _has_custom_data(item)]
    object_data = [_normalise_keys(custom_data(item)) for item in objects]
    count = sum(_has_noodle_keys(data) or not animated_tracks.isdisjoint(_track_names(data)) for data in object_data)
    count += sum(len(_as_list(level_data.get(name))) for name in _NOODLE_LISTS)
    if count:
        yield f"Noodle Extensions data is ignored, so it is played as without that mod; objects that have some: {count}"


def _animated_tracks(level_data: Entry) -> set[str]:
    """Return the names of the tracks (Noodle Extensions' named groups of objects) that custom events move."""
    tracks = set[str]()
    for event in map(_normalise_keys, _as_list(level_data.get("customEvents"))):
        data = _normalise_keys(event.get("d") or event.get("data"))
        if event.get("t", event.get("type")) in _NOODLE_EVENTS and _has_noodle_keys(data):
            tracks.update(_track_names(data))
    return tracks


def _has_noodle_keys(data: Entry) -> bool:
    """Return whether custom data, or its animation, has a key by which Noodle Extensions changes gameplay."""
    return not _NOODLE_KEYS.isdisjoint([*data, *_normalise_keys(data.get("animation"))])


def _track_names(data: Entry) -> list[str]:
    """Return the tracks that custom data names, whether as one name or as a list."""
    track = data.get("track")
    if not track:
        return []
    return [str(name) for name in _as_list(track) or [track]]


def _has_custom_data(item: Any) -> bool:
    return isinstance(item, dict) and ("_customData" in item or "customData" in item)


def _normalise_keys(value: Any) -> Entry:
    """Strip v2's leading underscores from an object's keys. Mods accept any shape, so a non-object counts as empty."""
    return {key.lstrip("_"): item for key, item in value.items()} if isinstance(value, dict) else {}


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
