"""The defence network, what it learns from, and its training."""

import json
from pathlib import Path

import numpy as np
import pytest

import ghostplay as gp
from ghostplay_duel import defence
from ghostplay_duel.fencer.skeleton import HILT, POINTS, TIP
from ghostplay_duel.fencer.swordplay import GUARD, body_poses, facing
from ghostplay_duel.kernels.features import BODY, examples_of
from ghostplay_duel.kernels.network import blend_at
from ghostplay_duel.training.bvh import read_bvh
from ghostplay_duel.training.difference import pose_difference_m2
from ghostplay_duel.training.retargeting import Recording, load_take
from ghostplay_duel.training.takes import sparring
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
    return next(sparring(0.5, seed=1))


def test_catmull_rom_shares():
    grid = np.array([(0, 3, 4), (0, 3, 4), (0, 1, 2)], np.float32)
    between = blend_at(grid, np.array([1.5, 2, 0.5])).reshape(4, 4, 2)
    assert between[:, 2] == pytest.approx(np.outer([-1 / 16, 9 / 16, 9 / 16, -1 / 16], [0.5, 0.5]))
    assert np.abs(between[:, [0, 1, 3]]).max() == 0
    assert blend_at(grid, np.array([-5.0, 9, 1])).reshape(4, 4, 2)[0, 3, 1] == 1


def test_a_step_is_one_small_network_whose_weights_are_blended(take):
    network, piece = defence.load(defence.SHIPPED), take[200:202]
    assert network.first.shape == (32, 262, 55)
    values = (examples_of(piece.poses, piece.swords)[0][0] - network.inputs[0]) / network.inputs[1]
    for number, layer in enumerate(network[:3]):
        weights = np.tensordot(blend_at(network.grid, piece.swords[0, 1]), layer, 1)
        values = np.r_[values.clip(0) if number else values.clip(-5, 5), 1] @ weights
    tip = (network.outputs[0] + network.outputs[1] * values)[BODY : BODY + 3]
    assert defence.answer(network, piece.poses[0], piece.swords)[1, TIP] == pytest.approx(tip, abs=1e-3)


def test_the_pose_difference_of_a_sword_that_moves_sideways_is_the_area_swept():
    (first,) = body_poses(GUARD[None])
    second = first.copy()
    second[HILT:] += (0.5, 0, 0)
    assert pose_difference_m2(first, second) == pytest.approx(0.9 * 0.5)


def test_the_shipped_network_follows_the_fencer_on_a_new_take(take):
    answers = defence.answer(defence.load(defence.SHIPPED), take.poses[0], take.swords)
    standing = np.broadcast_to(take.poses.mean(axis=0), take.poses.shape)
    assert pose_difference_m2(answers, take.poses).mean() < 0.2 * pose_difference_m2(standing, take.poses).mean()


def test_bvh_joints_land_where_their_rotations_put_them():
    """About x, y goes to z; then about z, z stays. The last bone goes from x to -z, to y, and to -x."""
    Path("arm.bvh").write_text(ARM, encoding="utf-8")
    places = read_bvh(Path("arm.bvh")).places
    assert places["Upper Arm"] == pytest.approx(np.array([(0, 2, 0), (1, 2, 5)]))
    assert places["Upper Arm End"] == pytest.approx(np.array([(1, 2, 0), (0, 2, 5)]))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("MOTION", "", "no MOTION section"),
        ("90 0 90\n", "90", "should hold 2 frames of 7 numbers, and holds 12"),
        ("1 2 3", "1 two 3", "not a number: 'two'"),
        ("1 2 3", "1 nan 3", "holds a NaN"),
        ("Time: 0.5", "Time: 0", "Frame Time must be"),
        ("1 Yrotation", "1 Wrotation", "makes no sense there: 'CHANNELS 1 Wrotation'"),
        ("}\nMOTION", "MOTION", "each closed by a }"),
        (
            "Frames: 2\nFrame Time: 0.5",
            "Frames: 2\nFrame Time: 1",
            "has no joint called Hips; name its own in joints.hips",
        ),
    ],
)
def test_a_bad_bvh_is_refused_with_its_cause(old, new, cause):
    Path("bad.bvh").write_text(ARM.replace(old, new), encoding="utf-8")
    with pytest.raises(gp.GhostplayError, match=rf"^bad\.bvh: .*{cause}"):
        load_take(Recording(Path("bad.bvh")), {})


def test_a_studios_recordings_come_back_to_the_defenders_frame_and_train_a_defence(cli, take):
    attacker = facing(body_poses(np.tile(GUARD, (len(take.poses), 1))), 1.45)
    attacker[:, HILT:] = take.swords
    for name, poses in {"defender": take.poses, "attacker": attacker}.items():
        elsewhere = poses[..., ::-1] * (1, 1, -1) + (4, 0.5, -2)
        Path(f"{name}.bvh").write_text(bvh_of(elsewhere, NAMES.values()), encoding="utf-8")
    back = load_take(Recording(Path("defender.bvh"), Path("attacker.bvh")), NAMES)
    assert np.abs(back.poses - take.poses[: len(back.poses)]).max() < 0.1
    assert np.abs(back.swords - take.swords[: len(back.poses)]).max() < 0.1

    recordings = [{"defender": "defender.bvh", "attacker": "attacker.bvh"}]
    settings = {"recordings": recordings, "joints": NAMES, "grid": [2, 2, 1], "width": 32, "steps": 600, "batch": 32}
    Path("train.yaml").write_text(json.dumps({"trainer": "defence", "out": "run", "settings": settings}), "utf-8")
    (report,) = cli("train", "train.yaml", "--json").objects
    assert report["held-out pose difference m2"] < 0.7 * report["of the mean pose"]
    own = {"rules": {"weights": "run/defence.safetensors"}}
    assert (
        sum(bout(swing(way, 3, 6), settings=own, attacks_per_s=0).labels["blocked"].sum() for way in gp.DIRECTIONS) >= 3
    )
    none = "--set", "settings.recordings=[]", "--set", "settings.sparring_minutes=0", "--out", "none"
    assert "too little to train on" in cli("train", "train.yaml", *none).refusal()
