"""Physics engines in another process, and the model that Isaac Gym is given."""

import ast
import sys
from pathlib import Path

import mujoco
import numpy as np
import pytest

from ghostplay import GhostplayError
from ghostplay_phc import engines
from ghostplay_phc.body.anatomy import JOINTS, Physique
from ghostplay_phc.body.mjcf import build_mjcf
from ghostplay_phc.engines.single_hinges import split_multi_hinge_bodies
from support.physics import circling_hands, track


def test_remote_engine_gives_identical_motion():
    motion = circling_hands(0.5)
    remote = track(motion, python=Path(sys.executable))
    assert np.array_equal(remote.body.poses, track(motion).body.poses)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"engine": "isaacgym", "python": Path(sys.executable)}, "has no isaacgym installed; .* NVIDIA GPU"),
        ({"python": Path("no-such-python")}, "no-such-python: cannot be run"),
        ({"weights": Path("absent")}, "absent: cannot be read"),
    ],
)
def test_error_names_what_is_missing(settings, message):
    with pytest.raises(GhostplayError, match=message):
        track(circling_hands(0.1), **settings)


def site_poses_at_random_angles(model):
    """Return the position and the rotation matrix of each site, with the same joint angles for any model."""
    data = mujoco.MjData(model)
    data.qpos[7:] = np.random.default_rng(0).uniform(-1, 1, len(JOINTS))
    mujoco.mj_kinematics(model, data)
    return np.c_[data.site_xpos, data.site_xmat]


def test_splitting_multi_hinge_bodies_keeps_the_pose():
    xml = build_mjcf(Physique.from_height(1.75))
    original = mujoco.MjModel.from_xml_string(xml)
    split = mujoco.MjModel.from_xml_string(split_multi_hinge_bodies(xml))
    assert original.body_jntnum.max() == 3
    assert split.body_jntnum.max() == 1
    assert split.body_mass.sum() == pytest.approx(original.body_mass.sum(), rel=0.005)
    assert site_poses_at_random_angles(split) == pytest.approx(site_poses_at_random_angles(original))


@pytest.mark.parametrize("name", ["worker", "single_hinges", "on_mujoco", "on_isaacgym"])
def test_worker_modules_are_python_3_8_and_do_not_import_ghostplay(name):
    tree = ast.parse(Path(engines.__file__).with_name(f"{name}.py").read_bytes(), feature_version=(3, 8))
    imported = [node.module for node in tree.body if isinstance(node, ast.ImportFrom)]
    assert not [module for module in imported if module.startswith("ghostplay")]
