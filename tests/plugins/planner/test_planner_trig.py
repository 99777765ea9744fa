"""The planner's polynomial approximations, against NumPy's functions."""

import numpy as np

from ghostplay_planner.kernels import trig


def test_sin_cos_matches_numpy():
    angles = np.linspace(-2 * np.pi, 2 * np.pi, 201)
    assert np.allclose([*map(trig.sin_cos, angles)], np.c_[np.sin(angles), np.cos(angles)], rtol=0, atol=1e-9)


def test_acos_matches_numpy():
    cosines = np.linspace(-1, 1, 201)
    assert np.allclose([*map(trig.acos, cosines)], np.arccos(cosines), rtol=0, atol=3e-8)
