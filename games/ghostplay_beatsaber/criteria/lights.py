"""Reading a level's light events, in any schema (version of the file format).

A basic event switches one group of lights, such as the left lasers. Newer environments are lit by event boxes instead,
whose effect depends on the environment's layout, so only their times are read.
"""

import numpy as np
from attrs import frozen

from ghostplay import Floats, Table
from ghostplay.reading import Entry, entries, numbers
from ghostplay_beatsaber.beatmap import LIGHT
from ghostplay_beatsaber.maps.v4 import join_data
from ghostplay_beatsaber.tempo import Tempo

_LIGHT_GROUPS = (0, 1, 2, 3, 4, 6, 7, 10, 11)  # the other types of event move lights, or change the colours or the BPM
_MAX_VALUE = 12  # higher values are commands for the mod Chroma
_V4_COLOUR_BOX = 1  # the type of a box that sets colours, and does not move lights


@frozen(eq=False)
class Lights:
    """A level's light show."""

    events: Table  # of LIGHT, sorted by time
    box_times_s: Floats  # when each group of colour event boxes starts


def read_lights(document: Entry, tempo: Tempo) -> Lights:
    """Read the lights from a v2 or v3 beatmap file, or from a v4 lightshow file."""
    boxes = entries(document, "lightColorEventBoxGroups")
    boxes = boxes or [group for group in entries(document, "eventBoxGroups") if group.get("t") == _V4_COLOUR_BOX]
    if document.get("_events"):
        items = [{"_floatValue": 1} | event for event in entries(document, "_events")]  # older files have no brightness
        keys = ("_time", "_type", "_value", "_floatValue")
    elif document.get("basicEvents"):
        items = join_data(document, "basicEvents", "i", "basicEventsData")
        # The merged "i" is the data's value where it has one, and otherwise still the event's index into the data.
        data = entries(document, "basicEventsData")
        indices = numbers(entries(document, "basicEvents"), "i").astype(int).tolist()
        items = [item | {"i": data[index].get("i", 0)} for item, index in zip(items, indices, strict=True)]
        keys = ("b", "t", "i", "f")
    else:
        items = entries(document, "basicBeatmapEvents")
        keys = ("b", "et", "i", "f")
    events = np.zeros(len(items), LIGHT)
    for field, key in zip(("time_s", "group", "value", "brightness"), keys, strict=True):
        events[field] = numbers(items, key)
    events["time_s"] = tempo.seconds_at(events["time_s"])
    events = events[np.isin(events["group"], _LIGHT_GROUPS) & (events["value"] <= _MAX_VALUE)]
    return Lights(events[events["time_s"].argsort(kind="stable")], tempo.seconds_at(numbers(boxes, "b")))
