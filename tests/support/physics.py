"""Helpers for the tests of the physical body."""

import numpy as np

from ghostplay import Motion, Part, Player
from ghostplay_phc.tracker import Phc

PLAYER = Player("tester")


def circling_hands(duration_s, offset_at=lambda time_s: (0, 0, 0), player=PLAYER):
    """Create a motion in which the hands circle, and the whole pose is shifted by `offset_at` each time."""
    times_s = np.arange(0, duration_s, 1 / 60)
    poses = np.repeat(player.standing().poses, len(times_s), axis=0)
    poses[..., :3] += np.array([offset_at(time_s) for time_s in times_s])[:, None]
    poses[:, Part.LEFT :, :2] += 0.1 * np.column_stack([np.sin(4 * times_s), 1 - np.cos(4 * times_s)])[:, None]
    return Motion(times_s, poses)


def track(motion, player=PLAYER, **settings):
    """Return what a physical body with these settings does when it follows a motion."""
    return Phc(**settings).track(motion, player, np.random.default_rng(0))
