"""How swings are read, where a parity finding is placed, and how it is graded: mirrored too, and at several tempos.

A pattern is written as words: a time in beats, then R, B or X for a bomb, the lane and row from 0, and an arrow.
"""

import re

import pytest

from ghostplay import Severity
from ghostplay_beatsaber.composing.flow import SwingFlow
from ghostplay_beatsaber.game import BeatSaber
from support.maps import BLUE, DOWN_LEFT, DOWN_RIGHT, UP_RIGHT, bomb, info, level_of, note, write_files

INFO, WARNING, ERROR = Severity
ARROWS = "↑↓←→↖↗↙↘•"
MIRRORED = "↑↓→←↗↖↘↙•"
BOMB_ROW = "{0}X0{1} {0}X1{1} {0}X2{1} {0}X3{1}"


def flow(start, count, step=1.0):
    """Return a pattern in which blue swings down and up in turn."""
    return " ".join(f"{start + step * index}B{('20↓', '22↑')[index % 2]}" for index in range(count))


def in_flow(pattern):
    """Return a pattern for beats 16 to 23, between passages that flow. The first ends with an upswing."""
    return f"{flow(8, 8)} {pattern} {flow(28, 8)}"


@pytest.fixture(params=[False, True], ids=["plain", "mirrored"])
def find(request, tmp_path):
    """Return a function that lists a pattern's always-reported suspects of one kind, by beat."""

    def suspects_by_beat(pattern, bpm, kind="parity break", difficulty="Expert"):
        level = {"colorNotes": [], "bombNotes": []}
        for beat, what, lane, row, arrow in re.findall(r"([\d.]+)([RBX])(\d)(\d)(\S?)", pattern):
            place = float(beat), 3 - int(lane) if request.param else int(lane), int(row)
            if what == "X":
                level["bombNotes"].append(bomb(*place))
            else:
                direction = (MIRRORED if request.param else ARROWS).index(arrow)
                level["colorNotes"].append(note(*place, int((what == "B") ^ request.param), direction))
        write_files(tmp_path, {"Info.dat": info({difficulty: "a"}, bpm=bpm, offset=0), "a": level})
        suspects = [suspect for suspect in BeatSaber().suspects(level_of(tmp_path)) if suspect.at_least is not None]
        return {round(suspect.start_s * bpm / 60, 3): suspect for suspect in suspects if suspect.kind == kind}

    return suspects_by_beat


def severities(suspects):
    return {beat: suspect.at_least for beat, suspect in suspects.items()}


@pytest.mark.parametrize("bpm", [110, 140, 175, 220])
def test_a_second_arrow_half_a_beat_later_is_no_slider(find, bpm):
    assert severities(find(in_flow("16B22↓ 16.5B20↓ 17B22↑"), bpm)) == {16.5: WARNING}


@pytest.mark.parametrize("bpm", [80, 96, 140])
def test_a_second_arrow_a_quarter_beat_later_is_a_slider(find, bpm):
    assert not find(in_flow("16B22↓ 16.25B20↓ 17B22↑"), bpm)


@pytest.mark.parametrize(("gap_s", "expected"), [(0.2, []), (0.201, [WARNING])])
def test_a_second_arrow_over_a_fifth_of_a_second_later_is_no_slider(find, gap_s, expected):
    assert list(severities(find(f"16B22↓ {16 + gap_s}B20↓", 60)).values()) == expected


@pytest.mark.parametrize("bpm", [90, 139, 190])
def test_up_left_then_up_right_is_a_parity_break(find, bpm):
    assert severities(find(in_flow("16B20↓ 17B20↖ 17.5B31↗"), bpm)) == {17.5: WARNING}
    assert not find(in_flow("16B20↓ 17B20↖ 17.5B31↘"), bpm)


def test_two_downswings_that_the_wrist_can_roll_through_need_time(find):
    pattern = in_flow("16B10↙ 16.5B30↘ 17.5B12↖ 18.5B30↘ 19B10↙ 20B32↗")
    assert severities(find(pattern, 140)) == {16.5: WARNING, 18.5: WARNING}
    assert not find(pattern, 90)
    assert severities(find(pattern, 90, "sharp turn")) == {16.5: INFO, 18.5: INFO}


@pytest.mark.parametrize(("direction", "fits"), [(DOWN_RIGHT, False), (UP_RIGHT, True)])
def test_the_generator_does_not_write_two_quick_downswings(direction, fits):
    rules = SwingFlow()
    memory = rules.after(None, ((2, 2, BLUE, DOWN_LEFT),), 1.0)
    assert rules.fits(memory, ((3, 0, BLUE, direction),), 1.25) == fits


@pytest.mark.parametrize("bpm", [70, 140, 180])
@pytest.mark.parametrize("pattern", ["16B20↓ {} 17B22↑", "16B22↑ {} 17B20↓"], ids=["lifted", "lowered"])
def test_a_row_of_bombs_turns_the_next_swing_into_a_parity_break(find, pattern, bpm):
    row = 0 if pattern.endswith("↑") else 2
    assert severities(find(pattern.format(BOMB_ROW.format(16.5, row)), bpm)) == {17: WARNING}
    assert not find(pattern.format(BOMB_ROW.format(16.5, 2 - row)), bpm)


@pytest.mark.parametrize(
    ("bombs", "expected"),
    [
        ("16.5X20", {}),
        ("16.3X30 16.5X20 16.7X10", {}),
        (f"{BOMB_ROW.format(16.3, 0)} {BOMB_ROW.format(16.7, 2)}", {}),
        (BOMB_ROW.format(16.4, 0), {17: INFO}),
        (BOMB_ROW.format(16.2, 0), {}),
        ("16.5X10 16.5X20 16.5X30 16.5X01 16.7X02", {17: WARNING}),
    ],
    ids=["one bomb", "one at a time", "driven back again", "some time", "ample time", "strays beside the row"],
)
def test_bombs_are_graded_by_the_room_and_time_that_they_leave(find, bombs, expected):
    assert severities(find(f"16B20↓ {bombs} 17B22↑", 60)) == expected


RESETS = " ".join(f"{beat}B20↓" for beat in range(16, 24))


@pytest.mark.parametrize("bpm", [70, 100, 110, 119, 150])
def test_resets_at_the_pace_of_the_flow_are_warnings(find, bpm):
    assert severities(find(in_flow(RESETS), bpm)) == dict.fromkeys(range(17, 24), WARNING)


@pytest.mark.parametrize(("downs", "expected"), [(3, INFO), (4, WARNING)])
def test_three_resets_in_a_row_break_a_quicker_flow(find, downs, expected):
    pattern = f"{flow(8, 16, 0.5)} {' '.join(RESETS.split()[:downs])}"
    assert set(severities(find(pattern, 110)).values()) == {expected}


def test_resets_with_no_flow_around_them_are_info(find):
    assert set(severities(find(RESETS, 110)).values()) == {INFO}


def test_flow_far_from_a_reset_does_not_change_its_grade(find):
    assert set(severities(find(f"{RESETS} {flow(60, 100)}", 110)).values()) == {INFO}


@pytest.mark.parametrize("difficulty", ["Easy", "Normal"])
def test_resets_with_time_are_ordinary_for_beginners(find, difficulty):
    assert not find(in_flow(RESETS), 128, difficulty=difficulty)
    assert set(severities(find(in_flow(RESETS), 128, "slow reset", difficulty)).values()) == {INFO}
    assert set(severities(find(in_flow(RESETS), 150, difficulty=difficulty)).values()) == {WARNING}


@pytest.mark.parametrize("bpm", [110, 130, 180])
def test_a_dot_that_can_be_steered_does_not_blame_the_next_note(find, bpm):
    pattern = in_flow("16B31↘ 16.75B10• 17.75B01← 18.25B30↘ 19B11↙ 20B32↗")
    named = find(pattern, bpm) | find(pattern, bpm, "sharp turn")
    assert list(named) == [18.25]
    assert "falls on a backhand and winds the wrist by 120 degrees" in named[18.25].cause


@pytest.mark.parametrize("bpm", [160, 200])
def test_a_triangle_is_placed_where_the_wrist_is_wound_and_names_its_start(find, bpm):
    """The longest gap, where a reset would be easiest, comes before the clean note at beat 17.75."""
    found = find(in_flow("16B20↓ 16.5B31↗ 17B10← 17.75B30→ 18.25B10← 18.75B20↓ 19.25B22↑"), bpm)
    assert severities(found) == {18.75: WARNING}
    assert re.search(r"triangle that starts with the \w+ (left|right) note .* at beat 17\.$", found[18.75].cause)


def test_a_parity_break_through_a_dot_names_the_dot(find):
    found = find(in_flow("16B20↓ 16.75B01• 17.25B22↑"), 160)
    assert list(found) == [17.25]
    assert found[17.25].cause.endswith("at beat 16.75 is a swing too.")


@pytest.mark.parametrize("bpm", [100, 140, 180])
def test_a_tech_step_is_graded_below_a_double_directional(find, bpm):
    tech = find(in_flow("16B20↓ 16.5B30↘ 17B12↖ 17.5B31→ 18B20↓ 18.5B22↑"), bpm)[16.5]
    needs_reset = find(in_flow("16B20↓ 16.5B30↘ 17B22↑"), bpm)[16.5]
    double = find(in_flow("16B20↓ 16.5B30↓ 17B22↑"), bpm)[16.5]
    assert tech.at_least == INFO
    assert needs_reset.at_least == WARNING
    assert needs_reset.at_most == WARNING
    assert double.at_most == ERROR


def test_a_step_next_to_a_double_directional_is_no_tech_step(find):
    assert find(in_flow("16B20↓ 16.5B20↓ 17B30↘ 17.5B20↓ 18B22↑"), 140)[17].at_least == WARNING


def face_notes(count, step):
    return " ".join(f"{16 + step * index}{('R11', 'B21')[index % 2]}{'↓↑'[index // 2 % 2]}" for index in range(count))


@pytest.mark.parametrize("bpm", [70, 140, 200])
def test_eight_face_notes_in_a_row_are_a_warning(find, bpm):
    assert severities(find(face_notes(8, 0.5), bpm, "face notes")) == {16: WARNING}
    assert not find(face_notes(7, 0.5), bpm, "face notes")
    assert not find(face_notes(32, 2.5), bpm, "face notes")
