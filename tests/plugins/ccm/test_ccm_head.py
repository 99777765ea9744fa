"""The inertia and the sway that are added to the learned player's head."""

import numpy as np
import pytest

from ghostplay import Part
from ghostplay_ccm.head import Head
from ghostplay_ccm.poses import FORWARD, PLACE_SCALE


def test_the_head_follows_a_step_with_its_lag_and_the_hands_are_left_alone():
    plans = np.ones((2, 6, 3, 9))
    Head(1, 0, np.random.default_rng(0)).steer(plans, np.zeros((3, 9)), 0.3)
    # A lag of 0.1 s is six frames, so each frame closes a seventh of the gap.
    assert plans[0, :, Part.HEAD, 0] == pytest.approx(1 - (6 / 7) ** np.arange(1, 7))
    assert (plans[:, :, Part.LEFT :] == 1).all()


def test_the_sway_is_slow_and_of_a_centimetre_or_two():
    head, depths_m = Head(0, 1, np.random.default_rng(0)), []
    for _ in range(2000):
        plans = np.zeros((1, 1, 3, 9))
        head.steer(plans, np.zeros((3, 9)), 0.3)
        depths_m.append(plans[0, 0, Part.HEAD, 2] / PLACE_SCALE)
    assert 0.007 < np.std(depths_m) < 0.03
    assert np.corrcoef(depths_m[:-1], depths_m[1:])[0, 1] == pytest.approx(np.exp(-0.3 / 1.5), abs=0.05)


def _steered(feature, values):
    """Steer one feature of the head through chunks of 0.3 s, with no sway."""
    head = Head(1, 0, np.random.default_rng(0))
    frames = np.zeros((1 + len(values), 3, 9))
    frames[1:, Part.HEAD, feature] = values
    for first in range(1, len(frames), 18):
        head.steer(frames[None, first : first + 18], frames[first - 1], 0.3)
    return frames[1:, Part.HEAD, feature]


def test_quick_turns_are_kept_and_nods_are_halved_about_the_gaze():
    wave = 0.1 * np.sin(2 * np.pi * np.arange(1800) / 60)  # once a second
    yaws = _steered(FORWARD.start, wave)[900:]
    pitches = _steered(FORWARD.start + 1, wave - 0.2)[900:]
    assert yaws.std() > 0.9 * wave.std()
    assert pitches.std() == pytest.approx(wave.std() / 2, rel=0.1)
    assert pitches.mean() == pytest.approx(-0.2, abs=0.005)
