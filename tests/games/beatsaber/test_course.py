"""Where objects are, against figures worked by hand from the game's rules."""

import numpy as np
import pytest

from ghostplay import Player
from ghostplay_beatsaber.course.layout import lay_out
from support.maps import ANY, DOWN, RIGHT, TALL, level_of, note, wall, write_map


@pytest.fixture
def course(tmp_path):
    return lambda notes, player=TALL, **lists: lay_out(level_of(write_map(tmp_path, notes, **lists)), player)


@pytest.mark.parametrize(
    ("bpm", "njs", "offset", "half_jump_s"),
    [(120, 8, 0, 2.0), (120, 10, 0, 1.0), (120, 18, 0, 0.5), (120, 16, -0.5, 0.75), (120, 16, -9, 0.125)],
)
def test_the_jump_halves_until_it_fits_and_then_takes_the_offset(course, bpm, njs, offset, half_jump_s):
    blocks = course([note(8)], about={"bpm": bpm, "njs": njs, "offset": offset}).blocks
    assert blocks["half_jump_s"] == pytest.approx([half_jump_s])


@pytest.mark.parametrize(("height_m", "lift_m"), [(1.0, -0.2), (1.6, -0.1), (2.0, 0.1)])
def test_the_grid_follows_the_players_height(course, height_m, lift_m):
    laid_out = course([note(2, 0, 2)], Player("", height_m=height_m), obstacles=[wall(2, 1, 0, 4, row=2, height=3)])
    assert laid_out.blocks[["x_m", "y_m"]].tolist() == [pytest.approx((-0.9, 1.9 + lift_m))]
    assert laid_out.walls[["left_m", "right_m", "bottom_m"]].tolist() == [pytest.approx((-1.2, 1.2, 1.2 + lift_m))]


@pytest.mark.parametrize(
    ("other", "roll_deg"),
    [(note(2, 2, 0), 26.565), (note(2, 2, 0, direction=ANY), 26.565), (note(2, 3, 0), 0), (note(2, 2, 0, colour=0), 0)],
)
def test_a_pair_snaps_to_the_line_through_it_within_40_degrees(course, other, roll_deg):
    assert np.degrees(course([note(2, 1, 2, direction=DOWN), other]).blocks["roll_rad"]) == pytest.approx(
        roll_deg, abs=1e-3
    )


def test_links_lie_on_the_bezier_curve(course):
    head = note(2, 0, 2, direction=RIGHT)
    links = course([head], burstSliders=[head | {"tb": 2.2, "tx": 3, "ty": 0, "sc": 3, "s": 1}]).blocks[1:]
    middle_x_m = -0.9 + np.hypot(1.8, 1.05) / 2
    halfway = 2.1, -0.9 / 4 + middle_x_m / 2 + 0.9 / 4, 1.9 * 3 / 4 + 0.85 / 4
    assert links[["time_s", "x_m", "y_m"]].tolist() == [pytest.approx(halfway), pytest.approx((2.2, 0.9, 0.85))]
