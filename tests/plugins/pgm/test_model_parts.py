"""The animation and synthesis models' parts, against hand-worked cases and second implementations."""

import math

import numpy as np
import pytest
import torch
from scipy.interpolate import CubicHermiteSpline
from scipy.linalg import sqrtm

from ghostplay_pgm.animation.diffusion import denoised, signal_shares
from ghostplay_pgm.animation.easing import eased
from ghostplay_pgm.animation.transformer import Transformer
from ghostplay_pgm.animation.window import curve_through
from ghostplay_pgm.body import ENDS, bones_of, facing_of, points_of
from ghostplay_pgm.cast import poses_of, states_of
from ghostplay_pgm.demodulation import Demodulated
from ghostplay_pgm.design import TransformerConfig
from ghostplay_pgm.evaluation import frechet
from ghostplay_pgm.synthesis.cameras import Camera
from ghostplay_pgm.synthesis.dataset import Shot, Thing
from ghostplay_pgm.synthesis.fields import RendererConfig, Skinning
from ghostplay_pgm.synthesis.renderer import blended
from ghostplay_pgm.synthesis.things import skeleton
from ghostplay_pgm.synthesis.tracing import traced
from ghostplay_pgm.training.masks import STRATEGIES
from support.maps import flailing

CAMERA = Camera(pose=(0, 1, -2, 0, 0, 0, 1), focal_px=40, centre_px=(32, 16))


@pytest.fixture(autouse=True)
def _seeded():
    torch.manual_seed(0)


@pytest.mark.parametrize("schedule", ["linear", "cosine"])
@pytest.mark.parametrize("sampler", ["ddpm", "ddim"])
def test_a_sampler_with_the_exact_guess_draws_the_true_gaussian(sampler, schedule):
    mean, variance = 0.7, 0.25

    def guess(noisy, step):
        share = float(signal_shares(schedule)[step])
        return mean + math.sqrt(share) * variance / (share * variance + 1 - share) * (noisy - math.sqrt(share) * mean)

    drawn = denoised(guess, lambda: torch.randn(5000), schedule, 300, sampler)
    assert (float(drawn.mean()), float(drawn.std())) == pytest.approx((0.7, 0.5), abs=0.025)


def test_demodulation_is_that_of_weights_scaled_and_brought_back_to_length_one():
    layer, values, condition = Demodulated(5, 3, 2), torch.randn(1, 4, 5), torch.randn(1, 2)
    torch.nn.init.normal_(layer.scales.weight)
    weights = torch.nn.functional.normalize(layer.weight * layer.scales(condition), dim=1)
    assert torch.allclose(layer(values, condition), values @ weights.T, atol=1e-5)


def test_positions_are_relative():
    """Each head sees only its neighbours, so a shifted input gives a shifted output."""
    model, tokens, condition = (
        Transformer(TransformerConfig(width=8, layers=1, heads=2), 40, 2),
        torch.randn(1, 40, 1, 8),
        torch.ones(1, 2),
    )
    assert torch.allclose(model(tokens, condition)[:, 20:25], model(tokens[:, 7:], condition)[:, 13:18], atol=1e-4)


def test_the_curve_through_known_states_is_a_cubic_hermite_spline():
    values, frames = torch.randn(1, 13, 1), [0, 4, 7, 12]
    is_known = torch.isin(torch.arange(13), torch.tensor(frames))[None, :, None]
    curve, slack = (one.flatten().numpy() for one in curve_through(values, is_known, torch.tensor([1 / 60])))
    y = values.flatten().numpy()[frames]
    slopes = (y[1] - y[0]) / 4, (y[2] - y[0]) / 7, (y[3] - y[1]) / 8, (y[3] - y[2]) / 5
    assert curve == pytest.approx(CubicHermiteSpline(frames, y, slopes)(np.arange(13)), abs=1e-5)
    assert np.flatnonzero(slack == 0).tolist() == frames


def test_a_keyframe_that_was_passed_by_is_eased_into_and_other_known_frames_stay():
    states, is_known = torch.zeros(1, 30, 1), np.isin(np.arange(30), [10, 11, 15])[:, None]
    states[0, 15] = 0.3
    found = eased(states, is_known, np.zeros(1, int)).flatten()
    assert found[[10, 11, 15, 21]].tolist() == pytest.approx([0, 0, 0.3, 0])
    assert found.diff().abs().max() < 0.12


def test_the_papers_six_masks():
    rng = np.random.default_rng(0)
    masks = {name: ~np.array([one(16, 6, rng) for _ in range(200)]) for name, one in STRATEGIES.items()}
    assert (masks["quarter"].mean(), masks["half"].mean()) == pytest.approx((0.25, 0.5), abs=0.02)
    assert (np.diff(masks["block"], axis=1, prepend=False, append=False).sum(1) == 2).all()
    assert (np.diff(masks["outside_block"], axis=1, prepend=True, append=True).sum(1) == 2).all()
    assert (np.diff(masks["last_steps"].astype(int), axis=1).min(), masks["last_steps"][:, -1].all()) == (0, True)
    assert (np.diff(masks["properties"], axis=1).any(), np.diff(masks["properties"], axis=2).any()) == (False, True)


def test_the_frechet_distance_is_that_of_the_matrix_square_root():
    rng = np.random.default_rng(0)
    one, other = rng.normal(size=(300, 4)), rng.normal(1, 1, (300, 4)) @ rng.normal(size=(4, 4))
    a, b = np.cov(one.T), np.cov(other.T)
    wanted = np.square(one.mean(0) - other.mean(0)).sum() + np.trace(a + b - 2 * sqrtm(a @ b).real)
    assert frechet(one, other) == pytest.approx(wanted)


def test_poses_survive_the_models_numbers():
    poses = flailing(np.random.default_rng(0), 1).poses[:, None]
    back = poses_of(states_of(poses))
    assert back[..., :3] == pytest.approx(poses[..., :3])
    assert np.abs((back[..., 3:] * poses[..., 3:]).sum(-1)) == pytest.approx(1, abs=1e-5)


def test_samples_are_dimmed_by_those_before_them_on_their_own_ray():
    half, rays, depths_m = math.log(2), torch.tensor([0, 2, 0]), torch.tensor([3.0, 9.0, 1.0])
    weights, clear = blended(rays, depths_m, torch.tensor([half, 2 * half, half]), 3)
    assert (weights.tolist(), clear.tolist()) == (pytest.approx([0.25, 0.75, 0.5]), pytest.approx([0.25, 1, 0.25]))


def test_a_traced_box_lies_where_the_pinhole_puts_it():
    """Its face is 2 m from the camera, so a metre of it is 20 pixels."""
    box = Thing(kind="box #ff0000ff", pose=(0, 1.2, 0.2, 0, 0, 0, 1), size_m=(0.8, 0.4, 0.4))
    picture = traced(Shot(camera=CAMERA, objects=(box,), style="paper"), {box.kind: ()}, (64, 32))
    rows, columns = np.nonzero(picture[..., 1] < 10)
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (24, 39, 8, 15)


def test_skinning_takes_a_posed_bones_middle_back_to_its_place_at_rest():
    poses, bones, forearm = flailing(np.random.default_rng(1), 0.1).poses[:1], skeleton(), 3
    points = points_of(poses)
    assert np.linalg.norm(np.subtract(*points[0, ENDS.T]), axis=1) == pytest.approx(
        [b.length_m for b in bones], abs=1e-3
    )
    body = Thing(kind="body", bones=tuple(map(tuple, bones_of(points, facing_of(poses))[0].tolist())))
    middles, axes, halves = body.boxes({"body": bones})
    local = np.einsum("bik,bk->bi", axes, middles[forearm] - middles) / halves
    skin = Skinning(RendererConfig(convolved=False, weight_cells=4), bones)
    _, at_rest, share = skin(torch.tensor(local[None], dtype=torch.float32))
    found = skin.bounds[0] + (at_rest[0] + 1) / 2 * (skin.bounds[1] - skin.bounds[0])
    assert (found.tolist(), share.item()) == (
        pytest.approx(skin.middles[forearm].tolist(), abs=0.01),
        pytest.approx(1, abs=0.01),
    )
