"""Synth Riders: scores against known values, reading maps, and findings."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import ghostplay
from ghostplay import Motion, Part, Player
from ghostplay_synthriders.game import SynthRiders
from ghostplay_synthriders.simulator import Rules
from support.maps import played
from support.synthriders import BOTH, CELL_M, EITHER, LEFT, RIGHT, beatmap, orb, wall, write, zipped

PLAYER = Player("rider")
EYES_M = float(PLAYER.standing().poses[0, Part.HEAD, 1])
AWAY = 0.0, -3.0


def read_track(notes, game=None, **walls):
    return (game or SynthRiders()).read(write(Path("a.synth"), beatmap(notes, **walls))).levels[0]


def make_motion(right=AWAY, left=AWAY, head=(0, 0), forward_m_s=0.0, seconds=5):
    """Build a motion in which the hands reach the notes' plane at 2 s.

    A hand is a position on the grid, or a function from the time to one. `head` is an offset from standing upright.
    """
    times_s = np.arange(60 * seconds) / 60
    poses = np.repeat(PLAYER.standing().poses, len(times_s), axis=0)
    poses[:, Part.HEAD, :2] += head
    for part, place in (Part.RIGHT, right), (Part.LEFT, left):
        poses[:, part, :2] = [place(time_s) for time_s in times_s] if callable(place) else place
        poses[:, part, 1] += EYES_M - 2 * CELL_M
        poses[:, part, 2] = 0.4 + forward_m_s * (times_s - 2)
    return Motion(times_s, poses)


def play_points(level, motion):
    return played(Rules(), level, motion, PLAYER).targets["points"].tolist()


@pytest.mark.parametrize(
    ("off_m", "points"), [(0.069, 100), (0.071, 75), (0.119, 75), (0.121, 50), (0.169, 50), (0.171, 0)]
)
def test_rhythm_mode_grades_the_distance(off_m, points):
    assert play_points(read_track([orb(2)]), make_motion((0.3 + off_m, 0))) == [points]


@pytest.mark.parametrize(("speed_m_s", "points"), [(2.1, 100), (1.9, 75), (1.1, 50), (0.4, 0), (-3, 0)])
def test_force_mode_grades_the_speed(speed_m_s, points):
    assert play_points(
        read_track([orb(2)], SynthRiders(mode="force")), make_motion((0.45, 0), forward_m_s=speed_m_s)
    ) == [points]


@pytest.mark.parametrize(
    ("hand", "expected"), [(RIGHT, [100, 0, 100]), (LEFT, [0, 75, 75]), (EITHER, [100, 75, 100]), (BOTH, [0, 0, 75])]
)
def test_a_note_scores_only_for_the_hands_of_its_type(hand, expected):
    motions = make_motion(right=(0.3, 0)), make_motion(left=(0.2, 0)), make_motion((0.3, 0), (0.2, 0))
    assert [play_points(read_track([orb(2, hand=hand)]), motion)[0] for motion in motions] == expected


@pytest.mark.parametrize(("leaves_s", "points"), [(3.65, 100), (3.55, 0)])
def test_a_rail_counts_if_four_fifths_are_ridden(leaves_s, points):
    level = read_track([orb(2, 0, 0, rail=[(3, 0.5, 0), (4, 0.5, -0.5)])])

    def hand(time_s):
        return (
            (np.interp(time_s, [2, 3], [0, 0.5]), np.interp(time_s, [3, 4], [0, -0.5])) if time_s < leaves_s else AWAY
        )

    assert play_points(level, make_motion(hand)) == [100, points]


def test_the_multiplier_climbs_to_six_and_a_miss_resets_it():
    notes = [orb(0.5 + n / 20) for n in range(70)]
    whole = played(Rules(), read_track(notes), make_motion((0.3, 0)), PLAYER)
    assert whole.score == whole.max_score == 100 * (10 * (1 + 2 + 3 + 4 + 5) + 20 * 6)
    notes[25] = orb(0.5 + 25 / 20, -0.3)
    assert played(Rules(), read_track(notes), make_motion((0.3, 0)), PLAYER).score == 100 * (
        (10 + 20 + 15) + (100 + 4 * 5)
    )


def test_ten_misses_in_a_row_fail():
    result = played(Rules(), read_track([orb(1 + n / 4) for n in range(12)]), make_motion(), PLAYER)
    assert result.score == 0
    assert result.failed_s == 3.25


@pytest.mark.parametrize(
    ("name", "fields", "hit", "clear"),
    [
        ("Slides", {"slideType": 0}, (0.3, 0), (-0.2, 0)),
        ("Slides", {"slideType": 1}, (-0.3, 0), (0.2, 0)),
        ("Slides", {"slideType": 2}, (0, -0.2), (-0.7, 0)),
        ("Slides", {"slideType": 3}, (0.2, 0), (0.4, 0)),
        ("Slides", {"slideType": 3, "zRotation": 90}, (0.9, -0.4), (0, 0)),
        ("Slides", {"slideType": 3, "x": 1.0}, (1, 0), (0, 0)),
        ("Slides", {"slideType": 4}, (0, -0.2), (0.7, 0)),
        ("Crouchs", {}, (0, 0.1), (0, -0.2)),
        ("Squares", {}, (1.08, 0), (0, 0)),
        ("Triangles", {}, (0, -0.19), (0, -0.5)),
    ],
)
def test_every_kind_of_wall_touches_the_head_only_within_its_outline(name, fields, hit, clear):
    level = read_track([orb(1)], **{name: [wall(2, **fields)]})
    (incident,) = played(Rules(), level, make_motion(head=hit), PLAYER).incidents
    assert incident.kind == "wall"
    assert incident.start_s == 2
    assert not played(Rules(), level, make_motion(head=clear), PLAYER).incidents


def test_an_older_file_counts_milliseconds_and_lacks_lists():
    old = {"BPM": 120, "Track": {"Expert": {"2000": [orb(2)]}}, "Crouchs": {"Expert": [3000]}}
    old["Slides"] = {"Expert": [{"time": 4000, "slideType": 3}]}
    (level,) = ghostplay.read_levels(write(Path("old.synth"), old)).levels
    assert level.walls["time_s"].tolist() == [3, 4]
    assert level.counts == {"notes": 1, "rails": 0, "walls": 2}


def test_levels_come_in_order_of_difficulty_and_empty_ones_are_left_out():
    document = {"BPM": 60, "Track": {name: {"64": [orb(1)]} for name in ("Custom", "Master", "Easy")} | {"Hard": {}}}
    levels = ghostplay.read_levels(write(Path("a.synth"), document)).levels
    assert [level.id for level in levels] == ["Easy", "Master", "Custom"]


def encrypted():
    """Return a .synth file with the encryption flag set in both of its zip headers."""
    packed = bytearray(zipped(beatmap([orb(2)])))
    packed[6] |= 1
    packed[packed.index(b"PK\1\2") + 8] |= 1
    return bytes(packed)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (encrypted(), "is encrypted"),
        (zipped(beatmap([orb(2)]))[:60], "zip"),
        (zipped({"BPM": 60}), "it has no Track"),
        (zipped(beatmap([orb(2)]) | {"BPM": 0}), "no song has a BPM of 0"),
        (zipped(beatmap([orb(2, hand=7)])), "Hard: the note at 128: its Type must be from 0 to 3, not 7"),
        (zipped(beatmap([orb(2) | {"Segments": [[1, 2]]}])), "a position must be a list of three numbers"),
        (zipped(beatmap([orb(2)], Slides=[wall(2, slideType=9)])), "Slides: a slideType must be from 0 to 4"),
        (zipped(beatmap([orb(20_000)])), "more than 4 hours"),
        (zipped(beatmap([orb(n, rail=[(12_000, 0, 0)]) for n in (1, 2, 3)])), "rails last more than 8 hours"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_one_message(cli, content, message):
    Path("bad.synth").write_bytes(content)
    refusal = cli("playtest", "bad.synth").refusal()
    assert "bad.synth" in refusal
    assert message in refusal


PLACES = st.integers(-4, 4).map(lambda cells: cells * CELL_M)
NOTES = st.lists(st.builds(orb, st.integers(4, 16).map(lambda n: n / 4), PLACES, PLACES, st.integers(0, 3)), min_size=1)


@given(NOTES, st.randoms(), PLACES, PLACES)
def test_neither_the_order_in_the_file_nor_a_mirror_changes_the_points(notes, random, x, y):
    def mirrored(note):
        x, y, z = note["Position"]
        hand = note["Type"]
        return orb(z / 20, -x, y, {RIGHT: LEFT, LEFT: RIGHT}.get(hand, hand))

    expected = sorted(play_points(read_track(notes), make_motion((x, y), (0.01, 0))))
    random.shuffle(notes)
    assert (
        sorted(play_points(read_track([mirrored(note) for note in notes]), make_motion((-0.01, 0), (-x, y))))
        == expected
    )


def crossed(rail_s):
    """Return a note for each hand on the other's side, each with a rail of this duration."""
    return [orb(2, x, 0, hand, [(2 + rail_s, x, 0)] * (rail_s > 0)) for x, hand in ((-0.3, RIGHT), (0.3, LEFT))]


@pytest.mark.parametrize(
    ("kind", "notes", "walls"),
    [
        (None, [orb(2, 0.69, 0.69), orb(3, -0.5, -0.5), orb(3, -0.6, 0, LEFT)], {}),
        ("out of reach", [orb(2, 0.9)], {}),
        ("out of reach", [orb(2, -0.8)], {}),
        ("note in the face", [orb(2, 0, 2 * CELL_M)], {}),
        ("double crossover", crossed(0), {}),
        ("crossed rails", crossed(1), {}),
        ("hidden note", [orb(2), orb(2.2, hand=LEFT)], {}),
        ("long run overhead", [orb(2 + n / 2, 0.3, 0.6) for n in range(10)], {}),
        ("centre wall", [orb(1)], {"Slides": [wall(2, slideType=3)]}),
        ("low crouch", [orb(1)], {"Crouchs": [wall(2, y=-0.4)]}),
        ("frequent crouches", [orb(1)], {"Crouchs": [wall(2 + n, y=-0.1) for n in range(4)]}),
        ("no way past", [orb(1)], {"Slides": [wall(2, x / 2, slideType=3) for x in range(-2, 3)]}),
    ],
)
def test_each_faulty_pattern_gives_only_its_own_kind_of_suspect(kind, notes, walls):
    assert {suspect.kind for suspect in SynthRiders().suspects(read_track(notes, **walls))} - {"dodge"} == {kind} - {
        None
    }


@pytest.mark.parametrize("mode", ["rhythm", "force"])
def test_a_flawless_player_takes_every_kind_of_note_and_dodges(mode):
    notes = [orb(2 + n / 4, 0.3 - 0.6 * (n % 2), n % 3 / 10, n % 2) for n in range(8)]
    notes += [orb(4.5, 0.5, 0, EITHER), orb(5, 0, -0.2, BOTH), orb(6, rail=[(6.5, 0.6, 0.4), (7, 0, -0.3)]), orb(9)]
    path = write(Path("a.synth"), beatmap(notes, Slides=[wall(8, slideType=3)]))
    flawless = {"aim_spread_m": 0, "timing_spread_s": 0, "size_spread": 0}
    result = ghostplay.play(path, player="elite", settings={"planner": flawless, "synthriders": {"mode": mode}}).result
    assert result.targets["points"].tolist() == [100] * 13
    assert result.incidents == ()


def test_a_generator_that_follows_no_touches_is_refused_by_name(cli, register):
    class Plugin:
        @ghostplay.hookimpl
        def ghostplay_generators(self):
            return [ghostplay.Offer("swinger", f"{__name__}:Swinger")]

    register(Plugin())
    refusal = cli("playtest", SynthRiders.example, "--generator", "swinger").refusal()
    assert "Swinger" in refusal
    assert "touches" in refusal


class Swinger(ghostplay.Generator):
    goal_kinds = ("strikes", "hazards")

    def propose(self, turn):
        raise AssertionError
