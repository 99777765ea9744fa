"""A Synth Riders hand cannot be in two places at once."""

import pytest

from ghostplay import Severity
from ghostplay_synthriders.game import SynthRiders
from support.synthriders import BOTH, EITHER, LEFT, RIGHT, beatmap, orb, write

RAIL = orb(2, rail=[(4, 0.3, 0)])


def find_hand_conflicts(folder, notes):
    level = SynthRiders().read(write(folder / "a.synth", beatmap(notes))).levels[0]
    return [suspect for suspect in SynthRiders().suspects(level) if suspect.kind == "too many notes"]


@pytest.mark.parametrize(
    ("notes", "who"),
    [
        ([orb(3), orb(3, y=0.4)], "the right hand"),
        ([orb(3, -0.3, hand=LEFT), orb(3.01, -0.3, 0.4, LEFT)], "the left hand"),
        ([orb(3, 0, hand=BOTH), orb(3, -0.4, hand=LEFT)], "the left hand"),
        ([orb(3, 0.4), orb(3, -0.4, hand=LEFT), orb(3, 0, hand=EITHER)], "one hand"),
        ([RAIL, orb(3, y=0.5)], "the right hand"),
    ],
)
def test_a_hand_that_is_needed_twice_is_a_warning(tmp_path, notes, who):
    (suspect,) = find_hand_conflicts(tmp_path, notes)
    assert suspect.at_least == Severity.WARNING
    assert suspect.start_s == 3
    assert suspect.cause.startswith(f"Too many notes: {who} must take")


@pytest.mark.parametrize(
    "notes",
    [
        [orb(3), orb(3, -0.3, hand=LEFT)],
        [orb(3, hand=RIGHT), orb(3, -0.3, hand=EITHER)],
        [orb(3 + step / 64, y=step / 100) for step in range(8)],
        [RAIL, orb(3, -0.3, hand=LEFT)],
        [RAIL, orb(3)],
        [RAIL, orb(4.3, y=0.5)],
    ],
)
def test_notes_that_two_hands_can_play_are_not_reported(tmp_path, notes):
    assert find_hand_conflicts(tmp_path, notes) == []
