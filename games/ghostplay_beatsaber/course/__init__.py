"""A beatmap laid out in metres for one player: the geometry that every simulator and view shares."""
