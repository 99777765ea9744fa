"""The physical body, against mechanics worked by hand."""

import ast
import json
import sys
from pathlib import Path

import gymnasium
import mujoco
import numpy as np
import pytest
import yaml
from attrs import frozen
from scipy.spatial.transform import Rotation

import ghostplay
from ghostplay import GhostplayError, Motion, Part, Player
from ghostplay._playtest.report.bvh import as_bvh
from ghostplay_phc import engines
from ghostplay_phc.body.anatomy import JOINTS, Build
from ghostplay_phc.body.mjcf import mjcf
from ghostplay_phc.body.muscles import Muscles
from ghostplay_phc.engines.single_hinges import with_single_hinges
from ghostplay_phc.learning.paired import Paired
from ghostplay_phc.learning.policy import ACTIONS, SENSES, Policy
from ghostplay_phc.learning.rewards import RewardWeights
from ghostplay_phc.tracker import Phc
from support.maps import UP, stream, write_map

PLAYER = Player("tester")
ELBOW = [joint.name for joint in JOINTS].index("right_elbow_flex")


def moving(seconds, head=lambda t: (0, 0, 0), player=PLAYER):
    """The hands circle and the whole pose follows `head`, an offset at each time."""
    times_s = np.arange(0, seconds, 1 / 60)
    poses = np.repeat(player.standing().poses, len(times_s), axis=0)
    poses[..., :3] += np.array([head(time_s) for time_s in times_s])[:, None]
    poses[:, Part.LEFT :, :2] += 0.1 * np.column_stack([np.sin(4 * times_s), 1 - np.cos(4 * times_s)])[:, None]
    return Motion(times_s, poses)


def tracked(motion, player=PLAYER, **settings):
    return Phc(**settings).track(motion, player, np.random.default_rng(0))


@pytest.fixture(scope="module")
def dodging():
    """A duck of 40 cm, and then a lean of 35 cm."""
    marks = [0, 1, 1.6, 2.2, 2.8, 3.4, 4]

    def head(time_s):
        return (
            np.interp(time_s, marks, [0, 0, 0, 0, 0, 0.35, 0.35]),
            np.interp(time_s, marks, [0, 0, -0.4, -0.4, 0, 0, 0]),
            0,
        )

    return (motion := moving(4.5, head)), tracked(motion)


def test_the_model_has_the_asked_mass_and_nothing_holds_its_root():
    model = mujoco.MjModel.from_xml_string(mjcf(Build(1.6, 50, 1)))
    assert model.body_mass.sum() == pytest.approx(50.3, abs=0.05)  # with two controllers
    assert model.neq == model.ntendon == 0
    assert model.jnt_type[0] == mujoco.mjtJoint.mjJNT_FREE
    assert 0 not in model.actuator_trnid[:, 0]
    data = mujoco.MjData(model)
    data.qpos[2] += 5
    mujoco.mj_step(model, data, 120)
    assert data.qvel[2] == pytest.approx(-9.81 / 2)


def test_it_ducks_and_leans_on_its_feet(dodging):
    motion, followed = dodging
    gaps_m = np.linalg.norm(motion.poses[..., :3] - followed.poses[..., :3], axis=-1)
    assert followed.body.setbacks == ()
    assert np.median(gaps_m[:, Part.LEFT :]) < 0.02
    assert gaps_m[[2 * 60, -1], Part.HEAD].max() < 0.08
    feet = [followed.body.joints.index(f"{side}_foot") for side in ("left", "right")]
    assert followed.body.poses[:, feet, 1].min(axis=1).max() < 0.09


def test_rising_from_a_duck_takes_the_work_of_lifting_the_body(dodging):
    work_j = 1000 * dodging[1].body.effort["work_kj"]
    lift_j = 75 * 9.81 * 0.4 * 0.6  # the centre of mass drops by about 60% of the duck
    assert 0.8 * lift_j < work_j[3 * 60] - work_j[2 * 60] < 2.5 * lift_j


@pytest.mark.parametrize("height_m", [1.3, 2.05])
def test_bodies_of_other_sizes_follow_too(height_m):
    player = Player("other", height_m=height_m)
    followed = tracked(motion := moving(2, player=player), player)
    assert followed.body.setbacks == ()
    assert np.linalg.norm(motion.poses[-1, :, :3] - followed.poses[-1, :, :3], axis=-1).max() < 0.08


def test_a_body_too_weak_to_stand_falls_and_that_is_reported(easy):
    settings = {"phc": {"strength": 0.1, "mass_kg": 250}}
    (level,) = ghostplay.playtest(easy, players=["elite"], runs=1, tracker="phc", settings=settings).levels
    run = level.players[0].runs[0]
    first = next(one for one in run.result.incidents if one.kind == "fall")
    heads_m = run.motion.poses[run.motion.times_s.searchsorted([first.end_s - 0.1, first.end_s + 0.03]), Part.HEAD, 1]
    assert heads_m[0] < 0.8 < 1.5 < heads_m[1]
    assert "fall" in {finding.kind for finding in level.findings}


def test_a_weak_body_scores_less_and_the_passage_is_named(tmp_path):
    wide = [one | {"x": 3 * one["c"], "y": 2 * (one["d"] == UP)} for one in stream(5, 8, 0.2)]
    fast = write_map(tmp_path / "fast", stream(2, 4) + wide)
    (strong,), (weak,), (feeble,) = (
        ghostplay.playtest(fast, players=["elite"], runs=2, tracker="phc", settings={"phc": {"strength": one}}).levels
        for one in (5, 0.4, 0.25)
    )
    assert feeble.players[0].accuracy < strong.players[0].accuracy - 0.1
    for level in weak, feeble:
        ends_s = [one.end_s for one in level.findings if one.kind == "beyond strength"]
        assert 4.5 < max(ends_s) < 9
    assert "beyond strength" not in {one.kind for one in strong.findings}


def test_fatigue_follows_the_three_compartment_model():
    """Under a steady load L, the fatigued share is F L (1 - exp(-R t)) / R, with the elbow's published F and R."""
    muscles = Muscles(Build(1.75, 75, 1))
    torques_nm = np.zeros((1, len(JOINTS)))
    torques_nm[0, ELBOW] = 0.3 * muscles.fresh_nm[ELBOW]
    for _ in range(60 * 30):
        muscles.exert(torques_nm, np.zeros_like(torques_nm), 1 / 30)
    share = 0.00912 * 0.3 * (1 - np.exp(-0.00094 * 60)) / 0.00094
    assert muscles.effort["right_arm_fatigue_percent"] == pytest.approx(100 * share, rel=0.01)
    assert muscles.effort["left_arm_fatigue_percent"] == muscles.effort["work_kj"] == 0
    assert muscles.limits_nm(np.zeros(len(JOINTS)))[1, ELBOW] == pytest.approx(70 * (1 - share), rel=0.01)


def test_the_reward_has_phcs_terms():
    gaps = np.zeros((3, 12))
    assert RewardWeights().of(gaps, power_w=200) == pytest.approx(0.9)
    gaps[:, :3] = 0.1
    assert RewardWeights().of(gaps, power_w=0) == pytest.approx(0.5 / np.e + 0.5)


class Rising(gymnasium.Env):
    """Three actions earn 1, 2 and 3, plus the first of their values. One below zero is a fall."""

    def reset(self, *, seed=None, options=None):
        self.count = 0
        return np.zeros(1), {}

    def step(self, action):
        self.count += 1
        return np.zeros(1), self.count + action[0], action[0] < 0, self.count == 3, {}


def test_training_rewards_the_gain_on_the_controller_and_a_fall_forgoes_the_rest():
    paired = Paired(Rising(), discount=0.5)
    paired.reset(seed=0)
    assert [paired.step([value])[1] for value in (0, 0.25, 0)] == [0, 2.5, 0]
    paired.reset()
    assert paired.step([-0.5])[1:3] == (10 * (0.5 - (1 + 2 / 2 + 3 / 4)), True)


def test_bvh_gives_the_same_joints_to_another_reader(dodging):
    followed = dodging[1]
    skeleton, frames = as_bvh(followed.body, followed.times_s).decode().split("MOTION\n")
    count, step, *rows = frames.splitlines()
    assert (count, float(step.split()[-1])) == (f"Frames: {len(followed)}", pytest.approx(1 / 60, rel=1e-4))
    values, stack, places = iter(map(float, rows[130].split())), [(np.zeros(3), Rotation.identity())], {}
    for word, *rest in map(str.split, skeleton.splitlines()):
        if word in ("ROOT", "JOINT", "End"):
            name = f"{next(reversed(places))}_end" if word == "End" else rest[0]
        elif word == "OFFSET":
            places[name] = stack[-1][0] + stack[-1][1].apply([float(one) for one in rest])
            stack.append((places[name], stack[-1][1]))
        elif word == "CHANNELS":
            numbers = [next(values) for _ in rest[1:]]
            places[name] = np.array(numbers[:3]) if len(numbers) == 6 else places[name]
            turn = Rotation.from_euler("".join(one[0] for one in rest[-3:]), numbers[-3:], degrees=True)
            stack[-1] = places[name], stack[-1][1] * turn
        elif word == "}":
            stack.pop()
    found = np.array([places[name] for name in followed.body.joints])
    assert found == pytest.approx(followed.body.poses[130, :, :3] * (-100, 100, 100), abs=0.2)


def test_the_playtest_shows_the_effort_and_writes_the_body(cli, easy, tmp_path):
    answer = cli("playtest", easy, "--tracker", "phc", "--player", "casual", "--runs", 1, "--out", "out")
    effort = json.loads((tmp_path / "out" / "results.json").read_bytes())["levels"][0]["players"][0]["effort"]
    assert "Calories, kcal" in answer.out
    assert 4 * effort["work_kj"] < 4.184 * effort["calories_kcal"] < 10 * effort["work_kj"]
    assert "Right arm fatigue over time" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "out" / "replays" / "Standard-Expert-casual.bvh").stat().st_size > 100_000


def test_brisk_play_keeps_its_points_for_a_persons_energy(tmp_path):
    def run(**options):
        return ghostplay.playtest(brisk, players=["expert"], runs=1, **options).levels[0].players[0].runs[0].result

    brisk = write_map(tmp_path / "brisk", stream(1, 14, 0.4))
    meant, followed = run(), run(tracker="phc")
    time_s, kcal = followed.effort["calories_kcal"][-1]
    assert followed.accuracy > 0.95 * meant.accuracy
    assert 6.5 < 60 * kcal / time_s < 13


def test_a_policy_is_used_when_it_has_weights_and_is_not_switched_off(tmp_path):
    weights = tmp_path / "policy.safetensors"
    Policy([(np.zeros((ACTIONS, SENSES)), np.full(ACTIONS, 0.5))]).save(weights, steps=0)
    motion = moving(0.3)
    alone = tracked(motion).poses
    assert not np.array_equal(tracked(motion, weights=weights).poses, alone)
    assert np.array_equal(tracked(motion, weights=weights, policy=False).poses, alone)


@pytest.mark.parametrize(("pause_nm", "paid_j"), [(35, 4 * (5 - 2.625) + 2.375 / 1.2), (0, 4 * 5 + 5 / 1.2)])
def test_a_tendon_gives_back_braking_work_unless_its_muscle_lets_go(pause_nm, paid_j):
    """Half the elbow's 70 N m stretches it by 0.15 rad, which holds 2.625 J of the 5 J that go in and come out."""
    muscles = Muscles(Build(1.75, 75, 1))
    for torque_nm, turn_rad in (35, -1 / 7), (pause_nm, 0), (35, 1 / 7):
        torques_nm, turns_rad = np.zeros((2, 1, len(JOINTS)))
        torques_nm[0, ELBOW], turns_rad[0, ELBOW] = torque_nm, turn_rad
        muscles.exert(torques_nm, turns_rad, 0)
    assert 4184 * muscles.effort["calories_kcal"] == pytest.approx(paid_j)
    assert muscles.effort["work_kj"] == pytest.approx(0.005)


@frozen
class Reaching(ghostplay.Generator):
    """It asks for hands 2 m ahead and a head that moves 45 cm aside, and notes what it is told has happened."""

    sees_body: bool
    told: list

    def propose(self, turn):
        self.told.append(turn.recent)
        times_s = turn.recent.times_s[-1] + np.arange(1, 31) / 60
        poses = turn.player.standing().poses.repeat(30, axis=0)
        poses[..., 0] += np.clip(0.5 * times_s, 0, 0.45)[:, None]
        poses[:, Part.LEFT :, 2] += np.clip(times_s, 0, 2)[:, None]
        return ghostplay.Plans(times_s, poses[None])

    def perform(self, turn, plans, choice):
        return plans[choice][:18]


def test_a_generator_that_sees_the_body_is_told_what_it_did_across_a_silence_too(tmp_path):
    map, told = write_map(tmp_path / "gap", stream(2, 4) + stream(200, 201)), []
    run = ghostplay.play(map, generator=Reaching(True, told), tracker="phc")
    seen = Motion.join(told)
    assert seen.poses[1:, :, :3] == pytest.approx(run.motion.places_at(seen.times_s[1:]))
    assert 0.5 < seen.poses[-1, Part.RIGHT, 2] < 1.4
    assert (run.motion.times_s[-1] > 200, len(run.motion) < 2000) == (True, True)
    assert "fall" not in {one.kind for one in run.result.incidents}
    feet = [run.motion.body.joints.index(f"{side}_foot") for side in ("left", "right")]
    assert run.motion.body.poses[-1, feet, 0].mean() > 0.25


def test_an_engine_in_another_process_gives_the_very_same_motion():
    motion = moving(0.5)
    assert np.array_equal(tracked(motion, python=Path(sys.executable)).body.poses, tracked(motion).body.poses)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"engine": "isaacgym", "python": Path(sys.executable)}, "has no isaacgym installed; .* NVIDIA GPU"),
        ({"python": Path("no-such-python")}, "no-such-python: cannot be run"),
        ({"weights": Path("absent")}, "absent: cannot be read"),
    ],
)
def test_what_is_missing_is_named(settings, message):
    with pytest.raises(GhostplayError, match=message):
        tracked(moving(0.1), **settings)


def test_with_one_hinge_to_a_body_the_same_angles_give_the_same_pose():
    """Isaac Gym would merge a body's three hinges, and mean other angles. MuJoCo is the judge of what they mean."""
    xml = mjcf(Build.usual(1.75))
    usual, split = (mujoco.MjModel.from_xml_string(one) for one in (xml, with_single_hinges(xml)))
    assert (usual.body_jntnum.max(), split.body_jntnum.max()) == (3, 1)
    assert split.body_mass.sum() == pytest.approx(usual.body_mass.sum(), rel=0.005)
    poses = []
    for model in usual, split:
        data = mujoco.MjData(model)
        data.qpos[7:] = np.random.default_rng(0).uniform(-1, 1, len(JOINTS))
        mujoco.mj_kinematics(model, data)
        poses.append(np.c_[data.site_xpos, data.site_xmat])
    assert poses[1] == pytest.approx(poses[0])


@pytest.mark.parametrize("name", ["worker", "single_hinges", "on_mujoco", "on_isaacgym"])
def test_the_far_side_is_python_3_8_and_needs_no_ghostplay(name):
    tree = ast.parse(Path(engines.__file__).with_name(f"{name}.py").read_bytes(), feature_version=(3, 8))
    assert not [one for one in tree.body if isinstance(one, ast.ImportFrom) and one.module.startswith("ghostplay")]


def test_training_resumes_exactly_and_its_weights_play(cli, easy, tmp_path):
    cli("dataset", "synth", easy, "--out", "plays", "--player", "casual", "--held-out-share", 0, "--workers", 1)
    settings = {"dataset": "plays", "steps": 2, "actions": 16, "width": 8, "test_episodes": 1, "report_every": 2}
    Path("phc.yaml").write_text(yaml.safe_dump({"trainer": "phc", "settings": settings}), encoding="utf-8")
    for out, steps in ("whole", 2), ("halves", 1), ("halves", 2):
        assert cli("train", "phc.yaml", "--out", out, "--set", f"settings.steps={steps}").code == 0
    whole, halves = (tmp_path / out / "weights.safetensors" for out in ("whole", "halves"))
    assert whole.read_bytes() == halves.read_bytes()
    motion = moving(0.5)
    assert 0 < np.abs(tracked(motion, weights=whole).poses - tracked(motion, policy=False).poses).max() < 0.05
