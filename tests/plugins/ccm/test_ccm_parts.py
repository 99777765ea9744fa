import numpy as np
import pytest
import torch
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.distance import jensenshannon
from scipy.spatial.transform import Rotation

from ghostplay import Stature
from ghostplay.learning import Muon
from ghostplay_ccm.design import Design, Size
from ghostplay_ccm.keyframes import frames_of
from ghostplay_ccm.network.autoencoder import jensen_shannon, sample
from ghostplay_ccm.network.model import Model
from ghostplay_ccm.network.transformer import Summariser, Tokens
from ghostplay_ccm.poses import to_features, to_poses
from ghostplay_ccm.segments import Objects


@pytest.fixture(autouse=True)
def _seeded():
    torch.manual_seed(0)


def test_a_pose_is_27_numbers_with_two_axes_of_each_rotation():
    rotations = Rotation.concatenate([Rotation.random(297, rng=0), Rotation.from_rotvec(np.pi * np.eye(3))])
    poses = np.column_stack([np.random.default_rng(0).normal(size=(300, 3)), rotations.as_quat()]).reshape(100, 3, 7)
    features = to_features(poses)
    assert features.reshape(300, 9)[:, 3:6] == pytest.approx(rotations.apply([0, 0, 1]), abs=1e-5)
    assert features.reshape(300, 9)[:, 6:] == pytest.approx(rotations.apply([0, 1, 0]), abs=1e-5)
    features[..., 6:] = 2 * features[..., 6:] + features[..., 3:6]  # a network's axes are neither unit nor square
    back = to_poses(features)
    assert back[..., :3] == pytest.approx(poses[..., :3], abs=1e-5)
    assert (Rotation.from_quat(back.reshape(300, 7)[:, 3:]) * rotations.inv()).magnitude().max() < 1e-4


def test_stature_by_hand():
    poses, stature = np.ones((3, 7)), Stature(eye_m=2 * 1.5044, lift_m=0.1)
    assert stature.standardised(poses)[:, 1] == pytest.approx([0.5, 0.9, 0.9])
    assert stature.restored(stature.standardised(poses)) == pytest.approx(poses)


def test_frames_follow_a_cubic_through_the_keyframes():
    knots = np.random.default_rng(0).normal(size=(8, 3, 9)).astype(np.float32)
    spline = CubicHermiteSpline(4 * np.arange(-1, 7), knots, np.gradient(knots, 4, axis=0))
    assert frames_of(knots[None, 1:], knots[:2], 4)[0, :20] == pytest.approx(spline(np.arange(1, 21)), abs=1e-5)


def test_a_chunk_that_starts_elsewhere_is_joined_without_a_jump():
    path = frames_of(np.ones((1, 9, 3, 9), np.float32), np.zeros((3, 3, 9), np.float32), 2)[0, :, 0, 0]
    assert np.abs(np.diff(path, prepend=0)).max() < 0.16
    assert path[-4:] == pytest.approx(1)


def test_the_matching_loss_is_twice_scipys_divergence():
    p, q = torch.randn(2, 4, 8, 5)
    expected = 2 * (jensenshannon(p.softmax(1), q.softmax(1), axis=1) ** 2).sum(axis=1)
    assert jensen_shannon(p, q).numpy() == pytest.approx(expected, rel=1e-4)


def test_samples_are_one_hot_follow_the_logits_and_pass_the_softmaxs_gradient():
    logits = torch.tensor([0.5, 0.3, 0.2]).log().view(1, 3, 1).requires_grad_()
    gumbel = torch.as_tensor(np.random.default_rng(0).gumbel(size=(20_000, 3, 1)))
    codes = sample(logits, gumbel)
    assert set(codes.detach().unique().tolist()) == {0, 1}
    assert codes.detach().mean(dim=0).ravel().tolist() == pytest.approx([0.5, 0.3, 0.2], abs=0.01)
    hard, soft = (torch.autograd.grad(one[:, 0].sum(), logits)[0] for one in (codes, (logits + gumbel).softmax(1)))
    assert torch.allclose(hard, soft)


@pytest.mark.parametrize("rows", [1, 70])
def test_the_packed_transformer_is_pytorchs_own_with_a_zero_sentinel(rows):
    ours, values, is_there = (
        Summariser(Size(width=16, layers=2, heads=2)),
        torch.randn(rows, 9, 16),
        torch.rand(rows, 9) < 0.5,
    )
    tokens = torch.cat([values, torch.zeros(rows, 1, 16)], dim=1)
    for layer in *ours.layers, ours.last:
        theirs = torch.nn.TransformerEncoderLayer(16, 2, 48, 0, "gelu", batch_first=True, norm_first=True)
        theirs.norm1, theirs.norm2, theirs.self_attn.out_proj = layer.project[0], layer.think[0], layer.mix
        theirs.self_attn.in_proj_weight, theirs.self_attn.in_proj_bias = layer.project[1].parameters()
        theirs.linear1, _, theirs.linear2 = layer.think[1]
        tokens = theirs(tokens, src_key_padding_mask=torch.nn.functional.pad(~is_there, (0, 1)))
    groups = [Tokens(values[:, part][is_there[:, part]], is_there[:, part]) for part in (slice(4), slice(4, None))]
    assert torch.allclose(ours(groups), ours.norm(tokens[:, -1]), atol=1e-5)


def test_an_object_is_placed_by_its_time_and_not_by_its_index():
    size = Size(width=16, layers=2, heads=2)
    model, history = Model({"balls": 2}, Design(autoencoder=size, style=size, game=size)), torch.randn(1, 3, 3, 9)

    def logits(*balls):
        table = torch.tensor([balls])
        sight = {"balls": Objects(table[..., 0], table[..., 1:])}
        return model.game(history, sight, torch.zeros(1, 0, 16), torch.zeros(1, 0, dtype=bool))

    seen = logits((0.3, 1, 2), (0.9, 0, 1))
    assert torch.allclose(seen, logits((0.9, 0, 1), (0.3, 1, 2), (2.1, 3, 3)), atol=1e-5)  # the last is out of view
    assert not torch.allclose(seen, logits((0.9, 1, 2), (0.3, 0, 1)), atol=1e-4)


def test_muon_steps_as_pytorchs_does():
    luck = torch.Generator().manual_seed(0)
    starts = [torch.randn(shape, generator=luck) for shape in [(8, 24), (8, 24), (24, 8)]]
    ours, theirs = ([start.clone().requires_grad_() for start in starts] for _ in range(2))
    optimisers = Muon(ours, 0.1), torch.optim.Muon(theirs, lr=0.1, weight_decay=0.1, adjust_lr_fn="match_rms_adamw")
    optimisers[0].param_groups[0]["lr"] = 0.1
    for _ in range(4):
        for one, other in zip(ours, theirs, strict=True):
            one.grad = other.grad = torch.randn(one.shape, generator=luck)
        for optimiser in optimisers:
            optimiser.step()
    for one, other, start in zip(ours, theirs, starts, strict=True):
        assert (one - other).norm() < 0.03 * (other - start).norm()  # theirs is rounded to bfloat16
