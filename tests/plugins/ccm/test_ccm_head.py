"""The inertia and the sway that are added to the learned player's head."""

import numpy as np
import pytest

from ghostplay import Part
from ghostplay_ccm.head import HeadFilter
from ghostplay_ccm.poses import FORWARD, POSITION_SCALE

CHUNK_S = 0.3
CHUNK_FRAMES = 18


def test_head_follows_a_step_with_a_lag_and_the_hands_are_unchanged():
    plans = np.ones((2, 6, 3, 9))
    HeadFilter(inertia=1, sway_scale=0, rng=np.random.default_rng(0)).apply(plans, np.zeros((3, 9)), CHUNK_S)
    # A lag of 0.1 s is six frames, so each frame closes a seventh of the gap.
    assert plans[0, :, Part.HEAD, 0] == pytest.approx(1 - (6 / 7) ** np.arange(1, 7))
    assert (plans[:, :, Part.LEFT :] == 1).all()


def test_sway_is_slow_and_a_centimetre_or_two_in_size():
    head_filter = HeadFilter(inertia=0, sway_scale=1, rng=np.random.default_rng(0))
    depths_m = []
    for _ in range(2000):
        plans = np.zeros((1, 1, 3, 9))
        head_filter.apply(plans, np.zeros((3, 9)), CHUNK_S)
        depths_m.append(plans[0, 0, Part.HEAD, 2] / POSITION_SCALE)
    assert 0.007 < np.std(depths_m) < 0.03
    assert np.corrcoef(depths_m[:-1], depths_m[1:])[0, 1] == pytest.approx(np.exp(-CHUNK_S / 1.5), abs=0.05)


def filter_feature(feature, values):
    """Filter one feature of the head chunk by chunk, with no sway."""
    head_filter = HeadFilter(inertia=1, sway_scale=0, rng=np.random.default_rng(0))
    frames = np.zeros((1 + len(values), 3, 9))
    frames[1:, Part.HEAD, feature] = values
    for start in range(1, len(frames), CHUNK_FRAMES):
        head_filter.apply(frames[None, start : start + CHUNK_FRAMES], frames[start - 1], CHUNK_S)
    return frames[1:, Part.HEAD, feature]


def test_quick_turns_are_kept_and_nods_are_halved_about_their_mean():
    wave = 0.1 * np.sin(2 * np.pi * np.arange(1800) / 60)  # once a second
    yaws = filter_feature(FORWARD.start, wave)[900:]
    pitches = filter_feature(FORWARD.start + 1, wave - 0.2)[900:]
    assert yaws.std() > 0.9 * wave.std()
    assert pitches.std() == pytest.approx(wave.std() / 2, rel=0.1)
    assert pitches.mean() == pytest.approx(-0.2, abs=0.005)
