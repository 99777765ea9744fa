"""The defence network, what it learns from, and its training."""

import json
from pathlib import Path

import numpy as np
import pytest

import ghostplay as gp
from ghostplay_duel.defence import SHIPPED_WEIGHTS, load_defence, predict_poses
from ghostplay_duel.fencer.swordplay import GUARD, body_poses, to_opposite_frame
from ghostplay_duel.kernels.features import BODY_SIZE, build_examples
from ghostplay_duel.kernels.network import blend_coefficients
from ghostplay_duel.skeleton import HILT, POINTS, TIP
from ghostplay_duel.training.bvh import read_bvh
from ghostplay_duel.training.metrics import pose_difference_m2
from ghostplay_duel.training.retargeting import Recording, load_take
from ghostplay_duel.training.takes import generate_takes
from support.duel import bout, bvh_of, swing

NAMES = {point: f"rig:{point}" for point in POINTS}
ARM = """HIERARCHY
ROOT Base {
  OFFSET 9 9 9
  CHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
  JOINT Upper Arm {
    OFFSET 0 2 0
    CHANNELS 1 Yrotation
    End Site {
      OFFSET 1 0 0
    }
  }
}
MOTION
Frames: 2
Frame Time: 0.5
0 0 0 0 0 0 0
1 2 3 90 90 0 90
"""


@pytest.fixture(scope="module")
def take():
    return next(generate_takes(0.5, seed=1))


def test_the_blend_has_catmull_rom_coefficients():
    grid = np.array([(0, 3, 4), (0, 3, 4), (0, 1, 2)], np.float32)
    between = blend_coefficients(grid, np.array([1.5, 2, 0.5])).reshape(4, 4, 2)
    assert between[:, 2] == pytest.approx(np.outer([-1 / 16, 9 / 16, 9 / 16, -1 / 16], [0.5, 0.5]))
    assert np.abs(between[:, [0, 1, 3]]).max() == 0
    assert blend_coefficients(grid, np.array([-5.0, 9, 1])).reshape(4, 4, 2)[0, 3, 1] == 1


def test_a_step_is_one_small_network_whose_weights_are_blended(take):
    network = load_defence(SHIPPED_WEIGHTS)
    excerpt = take[200:202]
    assert network.first.shape == (32, 262, 55)
    values = (build_examples(excerpt.poses, excerpt.swords)[0][0] - network.inputs[0]) / network.inputs[1]
    for index, layer in enumerate(network[:3]):
        weights = np.tensordot(blend_coefficients(network.grid, excerpt.swords[0, 1]), layer, 1)
        values = np.r_[values.clip(0) if index else values.clip(-5, 5), 1] @ weights
    tip = (network.outputs[0] + network.outputs[1] * values)[BODY_SIZE : BODY_SIZE + 3]
    assert predict_poses(network, excerpt.poses[0], excerpt.swords)[1, TIP] == pytest.approx(tip, abs=1e-3)


def test_the_pose_difference_of_a_sword_that_moves_sideways_is_the_area_swept():
    (first,) = body_poses(GUARD[None])
    second = first.copy()
    second[HILT:] += (0.5, 0, 0)
    assert pose_difference_m2(first, second) == pytest.approx(0.9 * 0.5)


def test_the_shipped_network_follows_the_fencer_on_a_new_take(take):
    predicted = predict_poses(load_defence(SHIPPED_WEIGHTS), take.poses[0], take.swords)
    mean_poses = np.broadcast_to(take.poses.mean(axis=0), take.poses.shape)
    assert pose_difference_m2(predicted, take.poses).mean() < 0.2 * pose_difference_m2(mean_poses, take.poses).mean()


def test_bvh_joints_land_where_their_rotations_put_them():
    """About x, y goes to z; then about z, z stays. The last bone goes from x to -z, to y, and to -x."""
    Path("arm.bvh").write_text(ARM, encoding="utf-8")
    positions = read_bvh(Path("arm.bvh")).positions
    assert positions["Upper Arm"] == pytest.approx(np.array([(0, 2, 0), (1, 2, 5)]))
    assert positions["Upper Arm End"] == pytest.approx(np.array([(1, 2, 0), (0, 2, 5)]))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("MOTION", "", "no MOTION section"),
        ("90 0 90\n", "90", "should hold 2 frames of 7 numbers, and holds 12"),
        ("1 2 3", "1 two 3", "not a number: 'two'"),
        ("1 2 3", "1 nan 3", "holds a NaN"),
        ("Time: 0.5", "Time: 0", "Frame Time must be"),
        ("1 Yrotation", "1 Wrotation", "unexpected line: 'CHANNELS 1 Wrotation'"),
        ("}\nMOTION", "MOTION", "each closed by a }"),
        (
            "Frames: 2\nFrame Time: 0.5",
            "Frames: 2\nFrame Time: 1",
            "has no joint called Hips; give its name as joints.hips",
        ),
    ],
)
def test_a_bad_bvh_is_refused_with_its_cause(old, new, cause):
    Path("bad.bvh").write_text(ARM.replace(old, new), encoding="utf-8")
    with pytest.raises(gp.GhostplayError, match=rf"^bad\.bvh: .*{cause}"):
        load_take(Recording(Path("bad.bvh")), {})


def test_recordings_are_retargeted_to_the_defenders_frame_and_train_a_defence(cli, take):
    attacker = to_opposite_frame(body_poses(np.tile(GUARD, (len(take.poses), 1))), 1.45)
    attacker[:, HILT:] = take.swords
    for name, poses in {"defender": take.poses, "attacker": attacker}.items():
        moved_and_turned = poses[..., ::-1] * (1, 1, -1) + (4, 0.5, -2)
        Path(f"{name}.bvh").write_text(bvh_of(moved_and_turned, NAMES.values()), encoding="utf-8")
    retargeted = load_take(Recording(Path("defender.bvh"), Path("attacker.bvh")), NAMES)
    assert np.abs(retargeted.poses - take.poses[: len(retargeted.poses)]).max() < 0.1
    assert np.abs(retargeted.swords - take.swords[: len(retargeted.poses)]).max() < 0.1

    recordings = [{"defender": "defender.bvh", "attacker": "attacker.bvh"}]
    settings = {"recordings": recordings, "joints": NAMES, "grid": [2, 2, 1], "width": 32, "steps": 600, "batch": 32}
    Path("train.yaml").write_text(json.dumps({"trainer": "defence", "out": "run", "settings": settings}), "utf-8")
    (report,) = cli("train", "train.yaml", "--json").objects
    assert report["held-out pose difference m2"] < 0.7 * report["of the mean pose"]
    trained = {"rules": {"weights": "run/defence.safetensors"}}
    results = [bout(swing(direction, 3, 6), settings=trained, attacks_per_s=0) for direction in gp.DIRECTIONS]
    assert sum(result.labels["blocked"].sum() for result in results) >= 3
    no_data = "--set", "settings.recordings=[]", "--set", "settings.sparring_minutes=0", "--out", "none"
    assert "too little to train on" in cli("train", "train.yaml", *no_data).refusal()
