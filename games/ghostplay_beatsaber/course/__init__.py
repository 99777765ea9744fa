"""A beatmap laid out in metres for one player: the geometry that every simulator and view shares."""

from ghostplay_beatsaber.course.layout import Course, lay_out

__all__ = ["Course", "lay_out"]
