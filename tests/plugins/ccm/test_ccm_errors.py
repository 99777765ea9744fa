"""The learned player's added errors and its loss on outcomes, against geometry worked by hand."""

import numpy as np
import pytest
import torch
from scipy.spatial.transform import Rotation

from ghostplay import STRIKE, Goals, Observation, Part, Player, Turn, axes_of
from ghostplay_ccm.design import Design
from ghostplay_ccm.errors import Draws, Errors
from ghostplay_ccm.poses import to_features
from ghostplay_ccm.segments import Objects
from ghostplay_ccm.training.losses import miss_m

PLAYER = Player("tester")
STANDING = PLAYER.standing().poses


def _drawn(errors, times_s):
    """Down strikes for the right hand, 0.8 m straight ahead of it."""
    strikes = np.zeros(len(times_s), STRIKE)
    strikes["id"], strikes["time_s"], strikes["parts"] = np.arange(len(times_s)), times_s, 1 << Part.RIGHT
    strikes["position"], strikes["direction"] = STANDING[0, Part.RIGHT, :3] + (0, 0, 0.8), (0, -1, 0)
    draws, seen = Draws(errors, np.random.default_rng(0)), Observation(time_s=0, goals=Goals(strikes=strikes))
    draws.meet(Turn(observation=seen, recent=PLAYER.standing(), player=PLAYER, rng=np.random.default_rng(0)))
    return draws


def _offs_m(errors, times_s):
    """Where the tool passes each target, sideways and upwards."""
    tools = axes_of(_drawn(errors, times_s).applied(times_s, STANDING.repeat(len(times_s), axis=0)))[:, Part.RIGHT, 2]
    return 0.8 * tools[:, :2].T


def test_aim_errs_across_the_swing_by_its_spread():
    sideways, upwards = _offs_m(Errors(aim_spread_m=0.04), np.arange(1000.0))
    assert sideways.std() == pytest.approx(0.04, rel=0.08)
    assert np.abs(upwards).max() < 1e-4


def test_the_notes_of_one_swing_share_their_error():
    sideways, _ = _offs_m(Errors(aim_spread_m=0.04), np.arange(300.0).repeat(2) + np.tile([0, 0.02], 300))
    assert np.corrcoef(sideways[::2], sideways[1::2])[0, 1] > 0.9


def test_lapses_go_wide_as_often_as_the_risk_says():
    sideways, _ = _offs_m(Errors(lapses=20), np.arange(1000.0))
    assert np.mean(np.abs(sideways) > 0.5) == pytest.approx(20 * 0.01, abs=0.04)


def test_a_swing_grows_about_its_target_and_the_other_parts_and_times_are_left_alone():
    poses = STANDING.repeat(2, axis=0)
    poses[:, Part.RIGHT, 3:] = Rotation.from_euler("x", -60, degrees=True).as_quat()
    erring = _drawn(Errors(swing_size=1.5), np.array([1.0])).applied(np.array([1.0, 9.0]), poses)
    assert axes_of(erring)[0, Part.RIGHT, 2] == pytest.approx([0, 1, 0], abs=1e-3)
    assert erring[1] == pytest.approx(poses[1], abs=1e-4)
    assert np.array_equal(erring[:, : Part.RIGHT], poses[:, : Part.RIGHT])


@pytest.mark.parametrize(("shift_m", "expected_m"), [((0.1, 0, 0), np.hypot(0.1, 0.02)), ((0, 0.1, 0), 0.02)])
def test_the_outcome_loss_counts_an_error_across_a_swing_and_none_along_it(shift_m, expected_m):
    design, poses = Design(keyframes=8, stride=2, played=8), STANDING.repeat(9, axis=0)
    poses[:, Part.RIGHT, 1] -= 0.1 * np.arange(9)
    shifted = poses + np.pad(shift_m, (0, 4))
    sight = {"notes": Objects(torch.tensor([[0.13, np.inf]]), torch.zeros(1, 2, 1))}
    chunks, truth = (torch.as_tensor(to_features(one))[None] for one in (shifted, poses))
    assert miss_m(chunks, truth, sight, design).item() == pytest.approx(expected_m, rel=1e-3)
