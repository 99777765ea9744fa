"""How the physical body follows a motion, and what a playtest reports about it."""

import json

import numpy as np
import pytest
from attrs import frozen
from scipy.spatial.transform import Rotation

import ghostplay
from ghostplay import Motion, Part, Player
from ghostplay._playtest.report.bvh import encode_bvh
from support.maps import UP, stream, write_map
from support.physics import circling_hands, track


@pytest.fixture(scope="module")
def dodge():
    """A duck of 40 cm, and then a lean of 35 cm."""
    times_s = [0, 1, 1.6, 2.2, 2.8, 3.4, 4]

    def offset_at(time_s):
        x = np.interp(time_s, times_s, [0, 0, 0, 0, 0, 0.35, 0.35])
        y = np.interp(time_s, times_s, [0, 0, -0.4, -0.4, 0, 0, 0])
        return x, y, 0

    return circling_hands(4.5, offset_at)


@pytest.fixture(scope="module")
def tracked_dodge(dodge):
    return track(dodge)


def foot_positions(body):
    """Return the positions of both feet, (frames, 2, 3)."""
    feet = [body.joints.index("left_foot"), body.joints.index("right_foot")]
    return body.poses[:, feet, :3]


def playtest_with_body(map, *, runs, **settings):
    """Return the report on a map's only level, played by the elite with a physical body."""
    (level,) = ghostplay.playtest(map, players=["elite"], runs=runs, tracker="phc", settings={"phc": settings}).levels
    return level


def test_body_ducks_and_leans_without_leaving_the_floor(dodge, tracked_dodge):
    errors_m = np.linalg.norm(dodge.poses[..., :3] - tracked_dodge.poses[..., :3], axis=-1)
    assert tracked_dodge.body.setbacks == ()
    assert np.median(errors_m[:, Part.LEFT :]) < 0.02
    assert errors_m[[2 * 60, -1], Part.HEAD].max() < 0.08
    lower_foot_heights_m = foot_positions(tracked_dodge.body)[..., 1].min(axis=1)
    assert lower_foot_heights_m.max() < 0.09


def test_rising_from_a_duck_takes_the_work_of_lifting_the_body(tracked_dodge):
    work_j = 1000 * tracked_dodge.body.effort["work_kj"]
    lift_j = 75 * 9.81 * 0.4 * 0.6  # the centre of mass drops by about 60% of the duck
    assert 0.8 * lift_j < work_j[3 * 60] - work_j[2 * 60] < 2.5 * lift_j


@pytest.mark.parametrize("height_m", [1.3, 2.05])
def test_short_and_tall_bodies_follow_the_motion(height_m):
    player = Player("other", height_m=height_m)
    motion = circling_hands(2, player=player)
    tracked = track(motion, player)
    assert tracked.body.setbacks == ()
    assert np.linalg.norm(motion.poses[-1, :, :3] - tracked.poses[-1, :, :3], axis=-1).max() < 0.08


def test_body_too_weak_to_stand_falls_and_is_reported(easy):
    level = playtest_with_body(easy, runs=1, strength=0.1, mass_kg=250)
    run = level.players[0].runs[0]
    fall = next(incident for incident in run.result.incidents if incident.kind == "fall")
    frames = run.motion.times_s.searchsorted([fall.end_s - 0.1, fall.end_s + 0.03])
    lying_height_m, standing_height_m = run.motion.poses[frames, Part.HEAD, 1]
    assert lying_height_m < 0.8
    assert standing_height_m > 1.5
    assert "fall" in {finding.kind for finding in level.findings}


def test_weak_body_scores_less_and_the_passage_is_reported(tmp_path):
    wide_swings = [note | {"x": 3 * note["c"], "y": 2 * (note["d"] == UP)} for note in stream(5, 8, 0.2)]
    map = write_map(tmp_path / "fast", stream(2, 4) + wide_swings)
    strong, weak, weakest = (playtest_with_body(map, runs=2, strength=strength) for strength in (5, 0.4, 0.25))
    assert weakest.players[0].accuracy < strong.players[0].accuracy - 0.1
    for level in weak, weakest:
        ends_s = [finding.end_s for finding in level.findings if finding.kind == "beyond strength"]
        assert 4.5 < max(ends_s) < 9
    assert "beyond strength" not in {finding.kind for finding in strong.findings}


def read_bvh_positions(hierarchy, frame):
    """Compute each joint's position from a BVH file's HIERARCHY section, and one line of its MOTION section."""
    values = map(float, frame.split())
    transforms = [(np.zeros(3), Rotation.identity())]  # from the root down to the present joint
    positions = {}
    for keyword, *arguments in map(str.split, hierarchy.splitlines()):
        if keyword in ("ROOT", "JOINT"):
            name = arguments[0]
        elif keyword == "End":
            name = f"{name}_end"
        elif keyword == "OFFSET":
            parent_position, parent_rotation = transforms[-1]
            positions[name] = parent_position + parent_rotation.apply(list(map(float, arguments)))
            transforms.append((positions[name], parent_rotation))
        elif keyword == "CHANNELS":
            channels = arguments[1:]
            numbers = [next(values) for _ in channels]
            if len(channels) == 6:
                positions[name] = np.array(numbers[:3])
            axes = "".join(channel[0] for channel in channels[-3:])
            _, parent_rotation = transforms[-1]
            transforms[-1] = positions[name], parent_rotation * Rotation.from_euler(axes, numbers[-3:], degrees=True)
        elif keyword == "}":
            transforms.pop()
    return positions


def test_bvh_gives_the_same_joint_positions_to_an_independent_reader(tracked_dodge):
    body = tracked_dodge.body
    hierarchy, motion_section = encode_bvh(body, tracked_dodge.times_s).decode().split("MOTION\n")
    frame_count_line, frame_time_line, *frames = motion_section.splitlines()
    assert frame_count_line == f"Frames: {len(tracked_dodge)}"
    assert float(frame_time_line.split()[-1]) == pytest.approx(1 / 60, rel=1e-4)
    positions_by_name = read_bvh_positions(hierarchy, frames[130])
    positions_cm = np.array([positions_by_name[name] for name in body.joints])
    assert positions_cm == pytest.approx(body.poses[130, :, :3] * (-100, 100, 100), abs=0.2)


def test_playtest_shows_the_effort_and_writes_bvh(cli, easy, tmp_path):
    result = cli("playtest", easy, "--tracker", "phc", "--player", "casual", "--runs", 1, "--out", "out")
    effort = json.loads((tmp_path / "out" / "results.json").read_bytes())["levels"][0]["players"][0]["effort"]
    assert "Calories, kcal" in result.out
    assert 4 * effort["work_kj"] < 4.184 * effort["calories_kcal"] < 10 * effort["work_kj"]
    assert "Right arm fatigue over time" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "out" / "replays" / "Standard-Expert-casual.bvh").stat().st_size > 100_000


def test_fast_play_keeps_its_accuracy_at_a_human_energy_cost(tmp_path):
    map = write_map(tmp_path / "fast", stream(1, 14, 0.4))

    def play(**options):
        return ghostplay.playtest(map, players=["expert"], runs=1, **options).levels[0].players[0].runs[0].result

    without_body = play()
    with_body = play(tracker="phc")
    time_s, kcal = with_body.effort["calories_kcal"][-1]
    assert with_body.accuracy > 0.95 * without_body.accuracy
    assert 6.5 < 60 * kcal / time_s < 13


@frozen
class OverreachingGenerator(ghostplay.Generator):
    """Asks for hands 2 m ahead and a head 45 cm aside, and logs the recent motion that it is given each turn."""

    sees_body: bool
    recent_motions: list

    def propose(self, turn):
        self.recent_motions.append(turn.recent)
        times_s = turn.recent.times_s[-1] + np.arange(1, 31) / 60
        poses = turn.player.standing().poses.repeat(30, axis=0)
        poses[..., 0] += np.clip(0.5 * times_s, 0, 0.45)[:, None]
        poses[:, Part.LEFT :, 2] += np.clip(times_s, 0, 2)[:, None]
        return ghostplay.Plans(times_s, poses[None])

    def perform(self, turn, plans, choice):
        return plans[choice][:18]


def test_generator_sees_the_real_body_even_across_a_silence(tmp_path):
    map = write_map(tmp_path / "gap", stream(2, 4) + stream(200, 201))
    recent_motions = []
    generator = OverreachingGenerator(sees_body=True, recent_motions=recent_motions)
    run = ghostplay.play(map, generator=generator, tracker="phc")

    seen = Motion.join(recent_motions)
    assert seen.poses[1:, :, :3] == pytest.approx(run.motion.places_at(seen.times_s[1:]))
    assert 0.5 < seen.poses[-1, Part.RIGHT, 2] < 1.4
    assert run.motion.times_s[-1] > 200
    assert len(run.motion) < 2000  # the silence is skipped
    assert "fall" not in {incident.kind for incident in run.result.incidents}
    assert foot_positions(run.motion.body)[-1, :, 0].mean() > 0.25
