"""What a map holds that changes play in the game, and is not simulated."""

from collections.abc import Iterator
from typing import Any

from ghostplay.reading import Entry
from ghostplay_beatsaber.maps.chart import custom_data

_TIMING = {
    "_songTimeOffset": "in the game it moves the song against the notes; BeatSaver refuses a map that has one",
    "_shuffle": "in the game it delays notes off the beat",
}
_OBJECTS = "_notes", "_obstacles", "colorNotes", "bombNotes", "obstacles", "burstSliders"
# v2 spells each with an underscore before it. Colours are Chroma's, and change no play.
_NOODLE_KEYS = {
    *("position", "coordinates", "rotation", "worldRotation", "localRotation", "scale", "size", "cutDirection"),
    *("fake", "interactable", "uninteractable", "noteJumpMovementSpeed", "noteJumpStartBeatOffset", "flip"),
    *("offsetPosition", "offsetWorldRotation", "definitePosition", "dissolve", "time", "disableNoteGravity"),
}
_NOODLE_LISTS = "fakeColorNotes", "fakeBombNotes", "fakeObstacles", "fakeBurstSliders"
_NOODLE_EVENTS = "AssignPlayerToTrack", "AssignTrackParent", "AssignPathAnimation", "AnimateTrack"


def in_timing(document: Entry) -> Iterator[str]:
    for key, effect in _TIMING.items():
        if (value := document.get(key)) and str(value).strip("-0."):
            yield f"{key} is {str(value)[:20]}, and is ignored: {effect}"


def for_noodle(document: Entry) -> Iterator[str]:
    """Players who have the mod meet this data, though the level does not require it."""
    own = _custom(document)
    data = [_custom(one) for name in _OBJECTS for one in _listed(document.get(name)) if _has_custom(one)]
    events = [_plain(one) for one in _listed(own.get("customEvents"))]
    moves = [
        _plain(one.get("d") or one.get("data")) for one in events if one.get("t", one.get("type")) in _NOODLE_EVENTS
    ]
    moved = {str(track) for one in moves if _is_noodle(one) for track in _tracks(one)}
    count = sum(_is_noodle(one) or not moved.isdisjoint(map(str, _tracks(one))) for one in data)
    count += sum(len(_listed(own.get(name))) for name in _NOODLE_LISTS)
    if count:
        yield f"Noodle Extensions data is ignored, so it is played as without that mod; objects that have some: {count}"


def _is_noodle(data: Entry) -> bool:
    return not _NOODLE_KEYS.isdisjoint([*data, *_plain(data.get("animation"))])


def _tracks(data: Entry) -> list[Any]:
    return _listed(track) or [track] if (track := data.get("track")) else []


def _has_custom(item: Any) -> bool:
    return isinstance(item, dict) and ("_customData" in item or "customData" in item)


def _custom(item: Entry) -> Entry:
    return _plain(custom_data(item))


def _plain(value: Any) -> Entry:
    """Mods take custom data of any shape, so no shape is an error."""
    return {key.lstrip("_"): one for key, one in value.items()} if isinstance(value, dict) else {}


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
