"""Composing a light show: the rings keep the beat, the side lasers follow the hands, and each section has a colour.

A section is a part of the song, such as a verse, and its `energy` is its loudness from 0 to 1. A group is the set of
lights that an event controls, which the map format calls the event's type.
"""

import math
from collections.abc import Iterator

import numpy as np

from ghostplay import Section, Song, Table
from ghostplay_beatsaber.beatmap import LIGHT

_Event = tuple[float, int, int, float]  # a beat, a group, a value and a brightness

# The groups of basic events. Each one for the right side is its left one plus 1.
_BACK_LASERS = 0
_RING_LIGHTS = 1
_LEFT_LASERS = 2
_CENTRE_LIGHTS = 4
_RING_SPIN = 8
_RING_ZOOM = 9
_LEFT_LASER_SPEED = 12

# A light's value is a colour plus an effect.
_BLUE = 0
_RED = 4
_OFF, _ON, _FLASH, _FADE = range(4)

_LOUD_ENERGY = 0.6
_MIN_BRIGHTNESS = 0.4
_MAX_LASER_SPEED = 6


def compose_lights(notes: Table, song: Song) -> Table:
    """Return the light events for a whole song, as a structured array of (time, group, value, brightness) by time."""
    whole_song = Section(start=0, end=math.floor(song.beats_at(song.length_s)), label="A", energy=1)
    sections = song.sections or (whole_song,)
    events = [event for section in sections for event in _section_events(section)]
    events += [(sections[-1].end, group, _OFF, 0) for group in range(_CENTRE_LIGHTS + 1)]
    lights = np.array(events, LIGHT)
    lights["time_s"] = song.seconds_at(lights["time_s"])
    swings = np.unique(notes[["time_s", "colour"]]).tolist()
    lasers = np.array([(time_s, _LEFT_LASERS + hand, (_RED, _BLUE)[hand] + _FADE, 1) for time_s, hand in swings], LIGHT)
    return np.sort(np.r_[lights[lights["time_s"] < song.length_s], lasers], order="time_s")


def _section_events(section: Section) -> Iterator[_Event]:
    """Yield the events of one section. Sections with the same label get the same colour, and louder ones more light."""
    colour = _BLUE if sum(map(ord, section.label)) % 2 else _RED
    accent = _RED if colour == _BLUE else _BLUE
    brightness = round(max(section.energy, _MIN_BRIGHTNESS), 2)
    is_loud = section.energy >= _LOUD_ENERGY
    yield section.start, _RING_ZOOM, 0, 1
    yield section.start, _CENTRE_LIGHTS, colour + _ON, brightness
    for side in range(2):
        yield section.start, _LEFT_LASER_SPEED + side, 1 + round(section.energy * (_MAX_LASER_SPEED - 1)), 1
    for beat in range(section.start, section.end):
        starts_bar = beat % Song.BAR == 0
        is_backbeat = beat % 2 == 1
        if starts_bar:
            yield beat, _RING_SPIN, 0, 1
        yield beat, _RING_LIGHTS, colour + (_FLASH if starts_bar else _FADE), brightness
        if is_loud or is_backbeat:
            yield beat, _BACK_LASERS, (accent if is_backbeat else colour) + _FADE, brightness
