"""Tests of the animation model's and the renderer's parts, against worked examples and independent implementations."""

import math

import numpy as np
import pytest
import torch
from scipy.interpolate import CubicHermiteSpline
from scipy.linalg import sqrtm

from ghostplay_pgm.animation.diffusion import alpha_bar_schedule, reverse_diffusion
from ghostplay_pgm.animation.easing import ease_into_keyframes
from ghostplay_pgm.animation.spline import fit_spline
from ghostplay_pgm.animation.transformer import Transformer
from ghostplay_pgm.body import BONE_JOINTS, bone_poses, facing_direction, solve_joints
from ghostplay_pgm.config import TransformerConfig
from ghostplay_pgm.demodulation import DemodulatedLinear
from ghostplay_pgm.evaluation import frechet_distance
from ghostplay_pgm.layout import poses_to_states, states_to_poses
from ghostplay_pgm.synthesis.cameras import Camera
from ghostplay_pgm.synthesis.dataset import Frame, SceneObject
from ghostplay_pgm.synthesis.fields import RendererConfig
from ghostplay_pgm.synthesis.objects import rest_skeleton
from ghostplay_pgm.synthesis.ray_tracer import ray_trace
from ghostplay_pgm.synthesis.skinning import InverseSkinning
from ghostplay_pgm.synthesis.volume import compositing_weights
from ghostplay_pgm.training.masks import STRATEGIES
from support.maps import flailing

CAMERA = Camera(pose=(0, 1, -2, 0, 0, 0, 1), focal_px=40, centre_px=(32, 16))
LEFT_FOREARM = 3  # the bone's index


@pytest.fixture(autouse=True)
def _seed_torch():
    torch.manual_seed(0)


@pytest.mark.parametrize("schedule", ["linear", "cosine"])
@pytest.mark.parametrize("sampler", ["ddpm", "ddim"])
def test_sampler_with_the_optimal_denoiser_recovers_a_gaussian(sampler, schedule):
    mean = 0.7
    variance = 0.25

    def posterior_mean(noisy, timestep):
        alpha_bar = float(alpha_bar_schedule(schedule)[timestep])
        gain = math.sqrt(alpha_bar) * variance / (alpha_bar * variance + 1 - alpha_bar)
        return mean + gain * (noisy - math.sqrt(alpha_bar) * mean)

    samples = reverse_diffusion(posterior_mean, lambda: torch.randn(5000), schedule, 300, sampler)
    assert float(samples.mean()) == pytest.approx(0.7, abs=0.025)
    assert float(samples.std()) == pytest.approx(0.5, abs=0.025)


def test_demodulation_equals_scaling_and_normalising_the_weights():
    layer = DemodulatedLinear(5, 3, 2)
    inputs = torch.randn(1, 4, 5)
    condition = torch.randn(1, 2)
    torch.nn.init.normal_(layer.scales.weight)
    weights = torch.nn.functional.normalize(layer.weight * layer.scales(condition), dim=1)
    assert torch.allclose(layer(inputs, condition), inputs @ weights.T, atol=1e-5)


def test_transformer_positions_are_relative():
    """Each head attends only to nearby frames, so a shifted input gives a shifted output."""
    model = Transformer(TransformerConfig(width=8, layers=1, heads=2), 40, 2)
    tokens = torch.randn(1, 40, 1, 8)
    condition = torch.ones(1, 2)
    assert torch.allclose(model(tokens, condition)[:, 20:25], model(tokens[:, 7:], condition)[:, 13:18], atol=1e-4)


def test_spline_matches_scipys_cubic_hermite_spline():
    values = torch.randn(1, 13, 1)
    knots = [0, 4, 7, 12]
    is_known = torch.isin(torch.arange(13), torch.tensor(knots))[None, :, None]
    spline, residual_scale = fit_spline(values, is_known, torch.tensor([1 / 60]))
    y = values.flatten().numpy()[knots]
    slopes = ((y[1] - y[0]) / 4, (y[2] - y[0]) / 7, (y[3] - y[1]) / 8, (y[3] - y[2]) / 5)
    assert spline.flatten().numpy() == pytest.approx(CubicHermiteSpline(knots, y, slopes)(np.arange(13)), abs=1e-5)
    assert np.flatnonzero(residual_scale.numpy() == 0).tolist() == knots


def test_easing_smooths_the_approach_to_a_keyframe_and_keeps_known_frames():
    states = torch.zeros(1, 30, 1)
    states[0, 15] = 0.3
    is_known = np.isin(np.arange(30), [10, 11, 15])[:, None]
    eased = ease_into_keyframes(states, is_known, np.zeros(1, int)).flatten()
    assert eased[[10, 11, 15, 21]].tolist() == pytest.approx([0, 0, 0.3, 0])
    assert eased.diff().abs().max() < 0.12


def test_six_masking_strategies_of_the_paper():
    rng = np.random.default_rng(0)
    # Each is (samples, frames, properties), and is True where a value is hidden.
    hidden = {name: ~np.array([strategy(16, 6, rng) for _ in range(200)]) for name, strategy in STRATEGIES.items()}
    assert hidden["quarter"].mean() == pytest.approx(0.25, abs=0.02)
    assert hidden["half"].mean() == pytest.approx(0.5, abs=0.02)
    # A single block has two edges.
    assert (np.diff(hidden["block"], axis=1, prepend=False, append=False).sum(1) == 2).all()
    assert (np.diff(hidden["outside_block"], axis=1, prepend=True, append=True).sum(1) == 2).all()
    assert np.diff(hidden["last_steps"].astype(int), axis=1).min() == 0
    assert hidden["last_steps"][:, -1].all()
    assert not np.diff(hidden["properties"], axis=1).any()
    assert np.diff(hidden["properties"], axis=2).any()


def test_frechet_distance_matches_the_formula_with_a_matrix_square_root():
    rng = np.random.default_rng(0)
    first = rng.normal(size=(300, 4))
    second = rng.normal(1, 1, (300, 4)) @ rng.normal(size=(4, 4))
    first_cov = np.cov(first.T)
    second_cov = np.cov(second.T)
    covariance_term = np.trace(first_cov + second_cov - 2 * sqrtm(first_cov @ second_cov).real)
    expected = np.square(first.mean(0) - second.mean(0)).sum() + covariance_term
    assert frechet_distance(first, second) == pytest.approx(expected)


def test_poses_round_trip_through_state_vectors():
    poses = flailing(np.random.default_rng(0), 1).poses[:, None]
    restored = states_to_poses(poses_to_states(poses))
    assert restored[..., :3] == pytest.approx(poses[..., :3])
    assert np.abs((restored[..., 3:] * poses[..., 3:]).sum(-1)) == pytest.approx(1, abs=1e-5)


def test_sample_is_occluded_only_by_nearer_samples_on_the_same_ray():
    ray_indices = torch.tensor([0, 2, 0])
    depths_m = torch.tensor([3.0, 9.0, 1.0])
    half_opaque = math.log(2)
    optical_depths = torch.tensor([half_opaque, 2 * half_opaque, half_opaque])
    weights, transmittances = compositing_weights(ray_indices, depths_m, optical_depths, 3)
    assert weights.tolist() == pytest.approx([0.25, 0.75, 0.5])
    assert transmittances.tolist() == pytest.approx([0.25, 1, 0.25])


def test_ray_traced_box_appears_at_its_pinhole_projection():
    """The box's face is 2 m from the camera, so one metre spans 20 pixels."""
    box = SceneObject(kind="box #ff0000ff", pose=(0, 1.2, 0.2, 0, 0, 0, 1), size_m=(0.8, 0.4, 0.4))
    image = ray_trace(Frame(camera=CAMERA, objects=(box,), style="paper"), {box.kind: ()}, (64, 32))
    rows, columns = np.nonzero(image[..., 1] < 10)
    assert columns.min() == 24
    assert columns.max() == 39
    assert rows.min() == 8
    assert rows.max() == 15


def test_inverse_skinning_maps_a_posed_bones_centre_to_its_rest_position():
    poses = flailing(np.random.default_rng(1), 0.1).poses[:1]
    bones = rest_skeleton()
    joints = solve_joints(poses)
    starts, ends = joints[0, BONE_JOINTS.T]
    assert np.linalg.norm(starts - ends, axis=1) == pytest.approx([bone.length_m for bone in bones], abs=1e-3)

    posed_bones = bone_poses(joints, facing_direction(poses))[0].tolist()
    body = SceneObject(kind="body", bones=tuple(map(tuple, posed_bones)))
    centres, axes, half_sizes = body.oriented_boxes({"body": bones})
    box_coordinates = np.einsum("bik,bk->bi", axes, centres[LEFT_FOREARM] - centres) / half_sizes
    skinning = InverseSkinning(RendererConfig(convolved=False, weight_cells=4), bones)
    _, rest_coordinates, occupancy = skinning(torch.tensor(box_coordinates[None], dtype=torch.float32))
    low, high = skinning.bounds
    rest_position = low + (rest_coordinates[0] + 1) / 2 * (high - low)
    assert rest_position.tolist() == pytest.approx(skinning.centres[LEFT_FOREARM].tolist(), abs=0.01)
    assert occupancy.item() == pytest.approx(1, abs=0.01)
