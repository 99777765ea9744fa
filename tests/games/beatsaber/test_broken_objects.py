"""Broken arcs, chains and walls are findings, and sound ones are not."""

import pytest

import ghostplay
from ghostplay import Severity
from ghostplay_beatsaber.game import BeatSaber
from support.maps import BLUE, RED, UP, level_of, note, wall, write_map

NOTES = [note(16, 3, 2), note(18, 3, 0, direction=UP)]
ARC = note(16, 3, 2) | {"tb": 18, "tx": 3, "ty": 0, "tc": UP}
CHAIN = note(16, 3, 2) | {"tb": 16.1, "tx": 3, "ty": 0, "sc": 4, "s": 1}
WALL = wall(16, 1, 0, 1)


def broken(folder, bpm=120, **lists):
    level = level_of(write_map(folder, NOTES, about={"bpm": bpm}, **lists))
    return [suspect for suspect in BeatSaber().suspects(level) if suspect.kind.startswith("broken")]


@pytest.mark.parametrize("bpm", [90, 174])
@pytest.mark.parametrize(
    ("key", "item", "cause"),
    [
        ("sliders", ARC | {"tb": 15}, "Broken arc: the arc (lane 4, top row) ends at beat 15, before it starts."),
        ("sliders", ARC | {"c": RED}, "is red, but starts on a blue note"),
        ("sliders", ARC | {"c": RED, "x": 0}, "is red, but ends on a blue note"),
        ("sliders", ARC | {"c": 5}, "is neither red nor blue"),
        ("burstSliders", CHAIN | {"tb": 15.9}, "Broken chain: the chain (lane 4, top row) ends at beat 15.9"),
        ("burstSliders", CHAIN | {"c": RED}, "is red, but starts on a blue note"),
        ("burstSliders", CHAIN | {"sc": 0}, "has 0 slices"),
        ("burstSliders", CHAIN | {"s": 0}, "has a squish of 0"),
        ("obstacles", WALL | {"d": -1}, "Broken wall: the wall (lane 1) has a negative duration"),
        ("obstacles", WALL | {"w": 0}, "has no width"),
        ("obstacles", WALL | {"h": -2}, "has a negative height"),
    ],
)
def test_a_broken_object_is_a_warning_at_its_beat(tmp_path, key, item, cause, bpm):
    (suspect,) = broken(tmp_path, bpm, **{key: [item]})
    assert cause in suspect.cause
    assert suspect.at_least == Severity.WARNING
    assert suspect.start_s == pytest.approx(16 * 60 / bpm)


def test_sound_objects_are_not_broken(tmp_path):
    unattached = ARC | {"b": 20, "tb": 22, "c": RED}
    headless = CHAIN | {"b": 24, "tb": 24, "c": BLUE}
    assert not broken(tmp_path, sliders=[ARC, unattached], burstSliders=[CHAIN, headless], obstacles=[WALL])


@pytest.mark.parametrize(("count", "severity"), [(10, Severity.WARNING), (11, Severity.INFO)])
def test_over_ten_walls_of_no_size_are_a_visual_effect(tmp_path, count, severity):
    suspects = broken(tmp_path, obstacles=[wall(8 + index, -1, 0, 1) for index in range(count)])
    assert [suspect.at_least for suspect in suspects] == [severity] * count


def test_a_broken_wall_is_in_the_verdict_and_not_among_the_readers_warnings(tmp_path):
    result = ghostplay.playtest(write_map(tmp_path, NOTES, obstacles=[WALL | {"w": 0}]), players=["elite"], runs=1)
    assert [finding.kind for finding in result.levels[0].findings if finding.severity] == ["broken wall"]
    assert not result.source.warnings
