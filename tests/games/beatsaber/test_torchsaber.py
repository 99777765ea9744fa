"""TorchSaber against cases worked by hand, and its slab method against brute force."""

import numpy as np
import pytest
import torch
from hypothesis import given, strategies as st

import ghostplay
from ghostplay import Judgement, Plans
from ghostplay_beatsaber.torchsaber.collisions import segments_hit_cube
from ghostplay_beatsaber.torchsaber.simulator import TorchSaber
from support.maps import ANY, RED, TALL, UP, bomb, chops, flailing, level_of, note, played, scatter, wall, write_map

GOOD, BAD, MISS = Judgement


def test_the_slab_method_agrees_with_sampling_the_ray():
    rng = np.random.default_rng(0)
    starts, ends = rng.uniform(-0.6, 0.6, (2, 3000, 3))
    ends[:1000, 0] = starts[:1000, 0]  # parallel to a slab
    depths = np.abs(np.linspace(starts, ends, 400)).max(axis=-1).min(axis=0)
    is_clear = np.abs(depths - 0.25) > 0.003
    is_hit = segments_hit_cube(torch.tensor(starts), torch.tensor(ends)).numpy()
    assert 0.2 < is_hit.mean() < 0.8
    assert (is_hit == (depths < 0.25))[is_clear].all()


@pytest.mark.parametrize(
    ("target", "swing", "judgement"),
    [
        (note(2), {"aside_m": 0.24}, GOOD),
        (note(2), {"aside_m": 0.26}, MISS),
        (note(2, colour=RED), {}, BAD),
        (note(2, direction=UP), {}, BAD),
        (note(2, direction=ANY), {"upwards": True}, GOOD),
        (note(2, a=75), {}, GOOD),  # any direction within 90 degrees will do
        (note(2.5), {}, MISS),
    ],
)
def test_a_swing_is_judged_good_bad_or_missed(tmp_path, target, swing, judgement):
    result = played(TorchSaber(), level_of(write_map(tmp_path, [target])), chops([2], **swing))
    assert result.targets["judgement"].tolist() == [judgement]


def test_the_score_is_the_swing_about_the_touch_with_no_multiplier(tmp_path):
    level = level_of(write_map(tmp_path, [note(2), note(4)]))
    result = played(TorchSaber(), level, chops([2], before_deg=50, after_deg=20, hz=900, end_s=5))
    touch_deg = 900 * (result.targets["judged_s"][0] - 2)
    fraction = 0.7 * (50 + touch_deg) / 100 + 0.3 * (20 - touch_deg) / 60
    assert result.target_scores == pytest.approx([fraction, 0], abs=0.006)
    assert result.accuracy == pytest.approx(fraction / 2, abs=0.003)


def test_reward_terms_measure_points_bombs_and_clearance(tmp_path):
    lists = {"bombNotes": [bomb(2, 3, 0), bomb(2, 0, 2)], "obstacles": [wall(2, 0.2, 2, 2)]}
    motions = chops([2], before_deg=130), chops([2], upwards=True), chops([2], column=3)
    poses = np.array([motion.poses for motion in motions])
    poses[:, :, 0, 0] = np.array([-0.5, -0.02, 0.25])[:, None]
    state = TorchSaber().start(level_of(write_map(tmp_path, [note(2)], **lists)), TALL)
    terms = TorchSaber().evaluate(state, Plans(motions[0].times_s, poses)).terms
    assert terms["score"] == pytest.approx([1, 0, 0])
    assert terms["bombs"] == pytest.approx([0, 0, 0.5])
    assert terms["obstacles"] == pytest.approx([0.05, 0.02, -0.25])


@given(seed=st.integers(0, 10_000), splits=st.lists(st.integers(0, 480), max_size=30).map(sorted))
def test_a_play_scores_the_same_however_it_is_cut_into_chunks(tmp_path, seed, splits):
    rng = np.random.default_rng(seed)
    level = level_of(write_map(tmp_path, **scatter(rng, 8)))
    motion = flailing(rng, 8)
    whole = played(TorchSaber(), level, motion)
    pieces = played(TorchSaber(), level, motion, splits=splits)
    assert whole.score > 0
    assert pieces.targets.tolist() == whole.targets.tolist()
    assert pieces.incidents == whole.incidents


def test_a_step_reads_nothing_back_from_the_device(tmp_path):
    """Tensors on the meta device have shapes and no values, so any copy to the host would raise."""
    rng = np.random.default_rng(0)
    simulator = TorchSaber(device="meta")
    state = simulator.start(level_of(write_map(tmp_path, **scatter(rng, 8))), TALL)
    motion = flailing(rng, 8)
    simulator.advance(state, motion[:200])
    terms = simulator.terms(state, Plans(motion.times_s[200:264], [motion.poses[200:264]] * 32))
    assert terms.device.type == "meta"
    assert terms.shape == (3, 32)


def test_the_planner_plays_with_it(easy):
    elite = ghostplay.playtest(easy, players=["elite"], runs=1, simulator="torchsaber").levels[0].players[0]
    assert elite.accuracy > 0.95


@pytest.mark.parametrize("device", ["abacus", "cuda:99"])
def test_a_device_that_is_not_here_is_refused(cli, easy, device):
    answer = cli("playtest", easy, "--simulator", "torchsaber", "--set", f"torchsaber.device={device}")
    assert f"'{device}' cannot be used here" in answer.refusal()
